<script lang="ts">
  import { untrack } from 'svelte';
  import { rootFolderOf } from '../../../shared/notes/space-ids.js';
  import { LINK_WARNING } from '../../../shared/notes/sync-text.js';
  import type { SpaceId } from '../../../shared/notes/workspace.js';
  import { getApp } from '../../state/app.js';
  import type { OverlayOf } from '../../state/overlays.svelte.js';
  import { focusNow } from '../overlays/layer.js';
  import Sheet from '../overlays/Sheet.svelte';
  import LinkField from './LinkField.svelte';
  import Problem from './Problem.svelte';
  import { createTask } from './task.svelte.js';

  const QUESTIONS = {
    resetLink: [
      'Reset Link',
      'The old link will get no later edits. Those who should stay need the new one.',
    ],
    stopSharing: [
      'Stop Sharing',
      'It stays on your devices. The others keep what they have, and get no later edits.',
    ],
    leaveShare: [
      'Leave',
      'It will be removed from your devices, leaving a copy in Recently Deleted. The others keep it.',
    ],
  } as const;

  const { overlay }: { overlay: OverlayOf<'share'> } = $props();

  const { browser, host, overlays, sync } = getApp();
  const task = createTask();
  // A folder's id changes when it is first shared.
  let target = $state.raw(untrack(() => overlay.target));
  let shareId = $state<SpaceId | undefined>(untrack(() => overlay.shareId));
  let link = $state('');
  let question = $state<keyof typeof QUESTIONS>();
  const share = $derived(sync.shareOf(shareId));
  const choices = $derived<(keyof typeof QUESTIONS)[]>(
    share?.isOwner ? ['resetLink', 'stopSharing'] : ['leaveShare'],
  );

  const getLink = () =>
    task.run(async () => {
      const wasShown = browser.scope === target.id;
      const made = await (target.kind === 'folder'
        ? host.request('shareFolder', { id: target.id })
        : host.request('shareNote', { id: target.id }));
      await sync.refresh();
      ({ id: shareId, link } = made);
      if (target.kind !== 'folder') return;
      target = { kind: 'folder', id: rootFolderOf(made.id) };
      if (wasShown) await browser.setScope(target.id);
    });

  const answer = (name: keyof typeof QUESTIONS, id: SpaceId) =>
    task.run(async () => {
      link = (await host.request(name, { id })) ?? '';
      await sync.refresh();
      question = undefined;
      if (name !== 'resetLink') await overlays.close();
    });

  if (untrack(() => share?.state) === 'shared') void getLink();
</script>

<Sheet title="{share && share.state !== 'private' ? 'Sharing' : 'Share'} “{overlay.name}”">
  {#if share && question}
    {@const [name, id] = [question, share.id]}
    <p class="text-muted">
      {share.state === 'ended'
        ? 'This copy will be removed. Move out any notes that you want to keep.'
        : QUESTIONS[name][1]}
    </p>
    <div class="mt-5 flex justify-end gap-2">
      <button class="button" onclick={() => (question = undefined)} {@attach focusNow}>
        Cancel
      </button>
      <button class="button button-primary bg-danger" onclick={() => answer(name, id)}>
        {QUESTIONS[name][0]}
      </button>
    </div>
  {:else if share && share.state !== 'private'}
    <p class="text-muted">
      {share.state === 'ended'
        ? 'Its owner has stopped sharing it, or replaced the link. This copy no longer syncs. Join by a new link to go on.'
        : LINK_WARNING.share}
    </p>
    {#if link}<LinkField {link} />{/if}
    <div class="mt-4 flex gap-2 border-t border-quiet-selection pt-4">
      {#each choices as name (name)}
        <button class="button" onclick={() => (question = name)}>{QUESTIONS[name][0]}…</button>
      {/each}
    </div>
  {:else}
    {@const hasRelay = sync.overview.relay !== null}
    <p class="text-muted">
      Whoever has the link can read and edit {target.kind === 'folder'
        ? 'this folder and everything in it'
        : 'this note'}, and nothing else of yours.
      {hasRelay ? '' : 'Sharing needs a relay, which can be this computer.'}
    </p>
    <div class="mt-5 flex justify-end">
      <button
        class="button button-primary"
        onclick={hasRelay ? getLink : () => overlays.open({ kind: 'settings', tab: 'Sync' })}
        {@attach focusNow}
      >
        {hasRelay ? 'Create Link' : 'Set Up Sync…'}
      </button>
    </div>
  {/if}
  <Problem message={task.error} />
</Sheet>

<script lang="ts">
  import { untrack } from 'svelte';
  import { rootFolderOf } from '../../../shared/notes/space-ids.js';
  import { LINK_WARNING } from '../../../shared/notes/sync-text.js';
  import type { SpaceId } from '../../../shared/notes/workspace.js';
  import { getApp } from '../../state/app.js';
  import type { OverlayOf } from '../../state/overlays.svelte.js';
  import { focusNow } from '../overlays/layer.js';
  import Choice from '../overlays/Choice.svelte';
  import Modal from '../overlays/Modal.svelte';
  import LinkField from './LinkField.svelte';
  import Members from './Members.svelte';
  import NameField from './NameField.svelte';
  import Problem from './Problem.svelte';
  import ShareAddress from './ShareAddress.svelte';
  import { createTask } from './task.svelte.js';

  const QUESTIONS = {
    resetLink: {
      action: 'Reset Link',
      detail:
        'The old links, for editing and for viewing, will get no later edits. Those who should stay need a new one.',
    },
    stopSharing: {
      action: 'Stop Sharing',
      detail: 'It stays on your devices. The others keep what they have, and get no later edits.',
    },
    leaveShare: {
      action: 'Leave',
      detail:
        'It will be removed from your devices, leaving a copy in Recently Deleted. The others keep it.',
    },
  } as const;

  const { overlay }: { overlay: OverlayOf<'share'> } = $props();

  const { navigation, host, overlays, sync, userName } = getApp();
  const task = createTask();
  // A folder's id changes when it is first shared.
  let target = $state.raw(untrack(() => overlay.target));
  let shareId = $state<SpaceId | undefined>(untrack(() => overlay.shareId));
  let link = $state('');
  let isViewOnly = $state(false);
  let isChangingAddress = $state(false);
  const needsName = untrack(() => userName.current.trim() === '');
  let question = $state<keyof typeof QUESTIONS>();
  const share = $derived(sync.shareOf(shareId));
  const choices = $derived<(keyof typeof QUESTIONS)[]>(
    share?.isOwner ? ['resetLink', 'stopSharing'] : ['leaveShare'],
  );

  const getLink = () =>
    task.run(async () => {
      const wasShown = navigation.scope === target.id;
      link = '';
      const made = await (target.kind === 'folder'
        ? host.request('shareFolder', { id: target.id, isViewOnly })
        : host.request('shareNote', { id: target.id, isViewOnly }));
      await sync.refresh();
      shareId = made.id;
      link = made.link;
      if (target.kind !== 'folder') return;
      target = { kind: 'folder', id: rootFolderOf(made.id) };
      if (wasShown) await navigation.setScope(target.id);
    });

  const answer = (name: keyof typeof QUESTIONS, id: SpaceId) =>
    task.run(async () => {
      link = (await host.request(name, { id })) ?? '';
      isViewOnly = false;
      await sync.refresh();
      question = undefined;
      if (name !== 'resetLink') await overlays.close();
    });

  const access = {
    get current() {
      return isViewOnly ? 'view' : 'edit';
    },
    set current(value: string) {
      // The link that is on its way must match the choice that is shown.
      if (task.isBusy) return;
      isViewOnly = value === 'view';
      if (share?.state === 'shared') void getLink();
    },
  };

  if (untrack(() => share?.state) === 'shared') void getLink();
</script>

{#snippet accessChoice()}
  <Choice label="Access" setting={access} options={{ edit: 'Can edit', view: 'View only' }} />
{/snippet}

<Modal title="{share && share.state !== 'private' ? 'Sharing' : 'Share'} “{overlay.name}”">
  {#if share && question}
    {@const name = question}
    {@const id = share.id}
    <p class="text-muted">
      {share.state === 'ended'
        ? 'This copy will be removed. Move out any notes that you want to keep.'
        : QUESTIONS[name].detail}
    </p>
    <Problem message={task.error} />
    <div class="mt-5 flex justify-end gap-2">
      <button class="button" onclick={() => (question = undefined)} {@attach focusNow}>
        Cancel
      </button>
      <button class="button button-primary bg-danger" onclick={() => answer(name, id)}>
        {QUESTIONS[name].action}
      </button>
    </div>
  {:else if share && isChangingAddress}
    <ShareAddress
      {share}
      onDone={() => {
        isChangingAddress = false;
        void getLink();
      }}
    />
  {:else if share && share.state !== 'private'}
    {#if share.state === 'ended'}
      <p class="text-muted">
        Its owner has stopped sharing it, or replaced the link. This copy no longer syncs. Join by a
        new link to go on.
      </p>
    {:else}
      {#if share.isOwner}{@render accessChoice()}{/if}
      {#if link}
        <LinkField
          {link}
          instruction="Send this link to the other person. In Russet, they choose Join by Link, and paste it."
        >
          <p>{isViewOnly || share.isViewOnly ? LINK_WARNING.viewOnly : LINK_WARNING.share}</p>
        </LinkField>
      {/if}
      <Members shareId={share.id} />
    {/if}
    <Problem message={task.error} />
    <div class="mt-4 flex flex-wrap gap-2 border-t border-quiet-selection pt-4">
      {#each choices as name (name)}
        <button class="button" onclick={() => (question = name)}>{QUESTIONS[name].action}…</button>
      {/each}
      {#if !share.isOwner && share.state === 'shared'}
        <button class="button" onclick={() => (isChangingAddress = true)}>Change Address…</button>
      {/if}
    </div>
  {:else}
    {@const hasRelay = sync.overview.relay !== null}
    <p class="text-muted">
      Whoever has the link can {isViewOnly ? 'read' : 'read and edit'}
      {target.kind === 'folder' ? 'this folder and everything in it' : 'this note'}, and nothing
      else of yours.
      {hasRelay ? '' : 'Sharing needs a relay, which can be this computer.'}
    </p>
    {#if hasRelay}
      <div class="mt-3">{@render accessChoice()}</div>
      {#if needsName}<div class="mt-3"><NameField /></div>{/if}
    {/if}
    <Problem message={task.error} />
    <div class="mt-5 flex justify-end">
      <button
        class="button button-primary"
        onclick={hasRelay
          ? getLink
          : () => overlays.open({ kind: 'setUp', step: 'relay', returnTo: overlay })}
        {@attach focusNow}
      >
        {hasRelay ? 'Create Link' : 'Set Up Sync…'}
      </button>
    </div>
  {/if}
</Modal>

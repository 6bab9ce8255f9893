<script lang="ts">
  import { untrack } from 'svelte';
  import { rootFolderOf } from '../../../shared/notes/space-ids.js';
  import { describeInvite } from '../../../shared/notes/sync-text.js';
  import type { InvitePreview } from '../../../shared/notes/sync.js';
  import type { NoteId } from '../../../shared/notes/workspace.js';
  import { getApp } from '../../state/app.js';
  import { focusNow } from '../overlays/layer.js';
  import Sheet from '../overlays/Sheet.svelte';
  import Problem from './Problem.svelte';
  import { createTask } from './task.svelte.js';

  const { given = '' }: { given?: string } = $props();

  const { browser, host, overlays, sync } = getApp();
  const task = createTask();
  let link = $state(untrack(() => given));
  let preview = $state.raw<InvitePreview>();
  const words = $derived(preview && describeInvite(preview));

  function look(event: SubmitEvent) {
    event.preventDefault();
    void task.run(async () => (preview = await host.request('previewInvite', { link })));
  }

  /** The note may come a little after the join. By then, the user may have gone on to other work. */
  function showOnArrival(id: NoteId) {
    const { version } = browser.selection;
    async function tryToShow() {
      const note = await host.request('getNote', { id });
      if (!note) return;
      stopListening();
      if (browser.selection.version === version && !hasTyped) await browser.showNote(note);
    }
    let hasTyped = false;
    document.addEventListener('keydown', () => (hasTyped = true), { once: true, capture: true });
    const stopListening = host.on('notes', () => void tryToShow());
    void tryToShow();
  }

  const join = () =>
    task.run(async () => {
      const id = await host.request('joinInvite', { link });
      const noteId = preview?.noteId;
      const scope = preview?.kind === 'folder' ? rootFolderOf(id) : 'all';
      await sync.refresh();
      await overlays.close(() => browser.setScope(scope));
      if (noteId) showOnArrival(noteId);
    });
</script>

<Sheet title={words?.title ?? 'Join by Link'}>
  {#if words}
    <p class="wrap-anywhere text-muted">{words.detail}</p>
    <Problem message={task.error} />
    <div class="mt-5 flex justify-end gap-2">
      <button class="button" onclick={() => overlays.close()} {@attach focusNow}>Cancel</button>
      <button class="button button-primary" onclick={join}>
        {task.isBusy ? 'Joining…' : 'Join'}
      </button>
    </div>
  {:else}
    <p class="text-muted">
      {given ? '' : 'Paste the link that you were given.'} You will see what it is before you join.
    </p>
    <form class="mt-3 flex gap-2" onsubmit={look}>
      <input
        aria-label="Link"
        class="field flex-1"
        placeholder="russet://join/…"
        spellcheck="false"
        maxlength="5000"
        bind:value={link}
        oninput={task.clear}
        {@attach focusNow}
      />
      <button class="button button-primary w-24" disabled={!link.trim()}>
        {task.isBusy ? 'Looking…' : 'Continue'}
      </button>
    </form>
    <Problem message={task.error} />
  {/if}
</Sheet>

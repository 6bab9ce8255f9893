<script lang="ts">
  import { onMount, untrack } from 'svelte';
  import { rootFolderOf } from '../../../shared/notes/space-ids.js';
  import { describeInvite } from '../../../shared/notes/sync-text.js';
  import type { InvitePreview } from '../../../shared/notes/sync.js';
  import type { NoteId } from '../../../shared/notes/workspace.js';
  import { getApp } from '../../state/app.js';
  import type { OverlayOf } from '../../state/overlays.svelte.js';
  import { focusNow } from '../overlays/layer.js';
  import Modal from '../overlays/Modal.svelte';
  import NameField from './NameField.svelte';
  import Option from './Option.svelte';
  import Problem from './Problem.svelte';
  import { createTask } from './task.svelte.js';

  const PROMPTS = {
    any: {
      title: 'Join by Link',
      label: 'Link',
      text: 'Paste the link that you were given, or your recovery key.',
    },
    device: {
      title: 'Add This Device to Your Notes',
      label: 'Link or recovery key',
      text: 'On a computer that has your notes, open Settings, Sync, and click Add a Device. Paste its link here, or type your recovery key.',
    },
    welcome: {
      title: 'Welcome to Russet',
      label: 'Link or recovery key',
      text: 'Private notes, with no account. Scan the code under Add a Device on your computer, or enter a link or your recovery key.',
    },
    share: {
      title: 'Open Something Shared with You',
      label: 'Link',
      text: 'Paste the link that you were sent.',
    },
  };

  const { overlay }: { overlay: OverlayOf<'join'> } = $props();

  const { navigation, commands, host, layout, overlays, sync, userName } = getApp();
  const task = createTask();
  const prompt = $derived(PROMPTS[overlay.purpose ?? 'any']);
  const input = $state({ link: untrack(() => overlay.link ?? ''), relay: '' });
  let hasNewAddress = $state(false);
  let preview = $state.raw<InvitePreview>();
  const words = $derived(preview && describeInvite(preview));
  const needsName = untrack(() => userName.current.trim() === '');

  function previewLink(event?: SubmitEvent) {
    event?.preventDefault();
    void task.run(async () => {
      const found = await host.request('previewInvite', { ...input });
      if (overlay.purpose === 'share' && found.kind === 'device') {
        throw new Error(
          'That link is for adding a person’s own computer. It would give them all your notes, and you all of theirs. Ask them for a link from Share instead.',
        );
      }
      preview = found;
    });
  }

  onMount(async () => {
    if (overlay.link && (await host.browser?.isServedBy(overlay.link))) previewLink();
  });

  function submitOnEnter(event: KeyboardEvent & { currentTarget: HTMLTextAreaElement }) {
    if (event.key !== 'Enter' || event.isComposing) return;
    event.preventDefault();
    if (input.link.trim()) event.currentTarget.form?.requestSubmit();
  }

  /** The note may come a little after the join. By then, the user may have gone on to other work. */
  function showOnArrival(id: NoteId) {
    const { choiceCount } = navigation.selection;
    let hasTyped = false;
    function onKey() {
      hasTyped = true;
    }
    async function tryToShow() {
      const note = await host.request('getNote', { id });
      if (!note) return;
      stopListening();
      const hasMovedOn = navigation.selection.choiceCount !== choiceCount || hasTyped;
      if (hasMovedOn) return;
      layout.showNote();
      await navigation.showNote(note);
    }
    document.addEventListener('keydown', onKey, { once: true, capture: true });
    const stopListening = host.on('notes', tryToShow);
    void tryToShow();
  }

  const join = () =>
    task.run(async () => {
      const id = await host.request('joinInvite', { ...input });
      if (!userName.current.trim() && preview?.personName) userName.current = preview.personName;
      const noteId = preview?.noteId;
      const scope = preview?.kind === 'folder' ? rootFolderOf(id) : 'all';
      await sync.refresh();
      if (overlay.returnTo && preview?.kind === 'device') return overlays.open(overlay.returnTo);
      if (layout.isNarrow) layout.isSidebarVisible = false;
      layout.showList();
      await overlays.close(() => navigation.setScope(scope));
      if (noteId) showOnArrival(noteId);
    });
</script>

<Modal title={words?.title ?? prompt.title}>
  {#if words}
    <p class="wrap-anywhere text-muted">{words.detail}</p>
    {#if needsName && !preview?.personName}<div class="mt-4"><NameField /></div>{/if}
    <Problem message={task.error} />
    <div class="mt-5 flex justify-end gap-2">
      <button class="button" onclick={() => overlays.close()} {@attach focusNow}>Cancel</button>
      <button class="button button-primary" onclick={join}>
        {task.isBusy ? 'Joining…' : 'Join'}
      </button>
    </div>
  {:else}
    <p class="text-muted">
      {overlay.link ? '' : prompt.text} You will see what it is before you join.
    </p>
    <form class="mt-3" onsubmit={previewLink} oninput={task.clear}>
      <div class="flex gap-2 phone:flex-col">
        <!-- It grows, so that all of a recovery key can be checked against the paper. -->
        <!-- The system's own font, so that a first visit need not fetch another for this field. -->
        <textarea
          aria-label={prompt.label}
          class="field field-sizing-content h-auto max-h-32 flex-1 resize-none py-1.5 font-[ui-monospace,monospace] text-xs/4.5 wrap-anywhere [font-variant-ligatures:none] pointer-coarse:min-h-11 pointer-coarse:py-2.5 pointer-coarse:text-base phone:flex-none"
          placeholder={prompt.label}
          spellcheck="false"
          autocapitalize="off"
          maxlength="5000"
          bind:value={input.link}
          onkeydown={submitOnEnter}
          {@attach !layout.isTouch && focusNow}></textarea>
        <button class="button button-primary min-w-24" disabled={!input.link.trim()}>
          {task.isBusy ? 'Looking…' : 'Continue'}
        </button>
      </div>
      <Problem message={task.error} />
      {#if hasNewAddress}
        <label class="mt-3 flex items-center gap-3">
          New address
          <input
            class="field flex-1"
            placeholder="wss://relay.example.com"
            spellcheck="false"
            maxlength="500"
            bind:value={input.relay}
            {@attach focusNow}
          />
        </label>
      {:else if overlay.purpose !== 'welcome' || input.link}
        <button
          type="button"
          class="mt-3 text-muted underline underline-offset-2 pointer-coarse:min-h-11"
          onclick={() => (hasNewAddress = true)}
        >
          The relay has a new address
        </button>
      {/if}
    </form>
    {#if overlay.purpose === 'welcome'}
      <Option
        title="New to Russet?"
        detail="Your notes stay in this browser until you set up sync."
        action="Start Writing"
        onclick={() => overlays.close(() => commands.run('newNote'))}
      />
    {/if}
  {/if}
</Modal>

<!-- Offers what was written in a note's old form after someone had converted it. -->
<script lang="ts">
  import type { NoteId } from '../../../shared/notes/workspace.js';
  import { getApp } from '../../state/app.js';

  const { id }: { id: NoteId } = $props();

  const { editor, host, modes, overlays } = getApp();
  let isOpen = $state(false);

  // A line with no text holds a picture, which only a copy of the old form can keep.
  const hasPictures = $derived(editor.lateLines.some((line) => !line.trim()));
  const text = $derived(editor.lateLines.filter((line) => line.trim()).join('\n'));

  async function copy() {
    await host.request('copyText', { text });
    overlays.toast({ message: 'Copied' });
  }
</script>

<section aria-label="Late edits" class="mx-2.5 mb-2 shrink-0 rounded-lg bg-sidebar px-3 py-1.5">
  <div class="flex items-center gap-3">
    <p role="status" class="flex-1 py-1">
      Some edits were made while this note was being converted. They are safe, but not in it yet.
    </p>
    <button class="button" aria-expanded={isOpen} onclick={() => (isOpen = !isOpen)}>
      {isOpen ? 'Hide' : 'Show'}
    </button>
  </div>
  {#if isOpen}
    {#if text}
      <!-- svelte-ignore a11y_no_noninteractive_tabindex -->
      <div
        role="document"
        aria-label="The edited lines"
        tabindex="0"
        class="mt-1.5 max-h-[25vh] cursor-text overflow-y-auto rounded-md bg-page px-3 py-2 wrap-anywhere whitespace-pre-wrap select-text"
      >
        {text}
      </div>
    {/if}
    {#if hasPictures}
      <p class="mt-1.5 text-muted">A picture was added too. Save as a new note to keep it.</p>
    {/if}
    <div class="mt-2 mb-1.5 flex flex-wrap gap-1.5">
      {#if editor.canWrite && text}
        <button class="button button-primary" onclick={() => modes.recoverLateEdits(id, 'append')}>
          Add to Note
        </button>
      {/if}
      {#if text}<button class="button" onclick={copy}>Copy</button>{/if}
      <button class="button" onclick={() => modes.recoverLateEdits(id, 'copy')}>
        Save as New Note
      </button>
      {#if editor.canWrite}
        <button class="button ml-auto" onclick={() => modes.discardLateEdits(id)}>Discard…</button>
      {/if}
    </div>
  {/if}
</section>

<!-- A listed note's first words, or those that a search found, and the attachment that they are in. -->
<script lang="ts">
  import Paperclip from '@lucide/svelte/icons/paperclip';
  import type { ListedNote } from '../../../shared/notes/list.js';
  import { isPdfName } from '../../../shared/richtext/attached-files.js';
  import Highlights from '../ui/Highlights.svelte';

  const { note }: { note: ListedNote } = $props();

  const file = $derived(note.match?.file);
</script>

{#if file}
  <span class="inline-flex max-w-1/2 items-center gap-1 align-bottom text-ink" data-matched-file>
    <Paperclip size={11} class="shrink-0" />
    <bdi
      class="truncate"
      title={isPdfName(file.name) ? `${file.name}, page ${file.page}` : file.name}
    >
      {file.name}
    </bdi>
  </span>
{/if}
{#if note.isLocked}Locked{:else if note.match?.snippet.length}<Highlights
    runs={note.match.snippet}
  />{:else}{note.preview || 'No additional text'}{/if}

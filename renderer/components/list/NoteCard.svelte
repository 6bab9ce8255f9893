<!-- A note in the gallery: its first picture, or else its first words. -->
<script lang="ts">
  import type { ListedNote } from '../../../shared/notes/list.js';
  import { detectDirection } from '../../../shared/text-direction.js';
  import { getApp } from '../../state/app.js';
  import { looksSelected, optionAttributes, timeLabel } from './note-option.js';
  import NotePreview from './NotePreview.svelte';
  import NoteTitle from './NoteTitle.svelte';
  import Thumbnail from './Thumbnail.svelte';

  type Place = { index: number; top: number; height: number; column: number; columns: number };

  const { note, index, top, height, column, columns }: { note: ListedNote } & Place = $props();

  const app = getApp();
</script>

<div
  {...optionAttributes(app, note, index)}
  dir={detectDirection(note.title)}
  class={[
    'absolute flex flex-col gap-0.5 rounded-xl border-2 border-[transparent] bg-clip-padding p-1.5',
    looksSelected(app, note) && 'bg-selection/65 group-focus/list:bg-selection',
  ]}
  style:top="{top}px"
  style:height="{height}px"
  style:left="{(100 * column) / columns}%"
  style:width="{100 / columns}%"
>
  <div class="px-1"><NoteTitle {note} /></div>
  <span dir="auto" class="px-1 text-xs text-muted">{timeLabel(app, note)}</span>
  <!-- It is shown first, but a screen reader starts with the title. -->
  <div
    class="relative order-first mb-1.5 flex-1 overflow-hidden rounded-lg border border-line bg-page p-3"
  >
    <p
      dir="auto"
      class="line-clamp-6 text-xs/4.5 wrap-anywhere text-muted *:data-matched-file:max-w-full"
    >
      <NotePreview {note} />
    </p>
    {#if note.picture && !note.match}
      <Thumbnail src={note.picture} class="absolute inset-0 size-full bg-page object-top" />
    {/if}
  </div>
</div>

<script lang="ts">
  import Pin from '@lucide/svelte/icons/pin';
  import PinOff from '@lucide/svelte/icons/pin-off';
  import Trash from '@lucide/svelte/icons/trash';
  import type { ListedNote } from '../../../shared/notes/list.js';
  import { detectDirection } from '../../../shared/text-direction.js';
  import { getApp } from '../../state/app.js';
  import { looksSelected, optionAttributes, timeLabel } from './note-option.js';
  import NotePreview from './NotePreview.svelte';
  import NoteTitle from './NoteTitle.svelte';
  import { createSwipe } from './swipe.svelte.js';
  import Thumbnail from './Thumbnail.svelte';

  const {
    note,
    index,
    top,
    height,
  }: { note: ListedNote; index: number; top: number; height: number } = $props();

  const app = getApp();

  const swipe = createSwipe(
    (direction) =>
      !app.sync.isViewOnly(note.spaceId) && (direction === 'left' || note.deletedAt === null),
    (direction) => {
      app.navigation.selection.select(note, { at: index });
      app.commands.run(direction === 'left' ? 'deleteNote' : 'pinNote');
    },
  );
</script>

<div
  {...optionAttributes(app, note, index)}
  class={[
    'absolute inset-x-0 flex touch-pan-y items-center gap-2.5 rounded-lg px-3',
    'after:absolute after:inset-x-3 after:bottom-0 after:h-px',
    looksSelected(app, note)
      ? 'bg-selection/65 group-focus/list:bg-selection [&+[aria-selected=true]]:rounded-t-none [&:has(+[aria-selected=true])]:rounded-b-none'
      : 'phone:pointer-coarse:after:bg-line [&:has(+[aria-selected=false])]:after:bg-line',
  ]}
  style:top="{top}px"
  style:height="{height}px"
  style:translate={swipe.offset ? `${swipe.offset}px` : undefined}
  {...swipe.handlers}
>
  <div class="min-w-0 flex-1 space-y-0.5" dir={detectDirection(note.title)}>
    <NoteTitle {note} />
    <div class="flex gap-2 text-[12.5px] pointer-coarse:text-[14.5px]">
      <!-- An attachment's name needs the room. -->
      {#if !note.match?.file}<span dir="auto" class="shrink-0">{timeLabel(app, note)}</span>{/if}
      <span dir="auto" class={['truncate text-muted', note.match?.file && 'flex-1']}>
        <NotePreview {note} />
      </span>
    </div>
  </div>
  {#if note.picture}<Thumbnail
      src={note.picture}
      class="size-10 shrink-0 rounded-md bg-hover"
    />{/if}
  {#if swipe.offset !== 0}
    {@const isDeleting = swipe.offset < 0}
    {@const PinIcon = note.isPinned ? PinOff : Pin}
    <div
      aria-hidden="true"
      class={[
        'absolute inset-y-0.5 flex items-center justify-center overflow-hidden rounded-lg text-on-accent',
        isDeleting ? 'left-full bg-danger' : 'right-full bg-accent',
        !swipe.isFarEnough && 'opacity-55',
      ]}
      style:width="{Math.abs(swipe.offset)}px"
    >
      {#if isDeleting}<Trash size={20} />{:else}<PinIcon size={20} />{/if}
    </div>
  {/if}
</div>

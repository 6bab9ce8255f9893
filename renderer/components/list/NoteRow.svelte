<script lang="ts">
  import Folder from '@lucide/svelte/icons/folder';
  import Lock from '@lucide/svelte/icons/lock';
  import LockOpen from '@lucide/svelte/icons/lock-open';
  import Pin from '@lucide/svelte/icons/pin';
  import PinOff from '@lucide/svelte/icons/pin-off';
  import Trash from '@lucide/svelte/icons/trash';
  import type { ListedNote } from '../../../shared/notes/list.js';
  import { detectDirection } from '../../../shared/text-direction.js';
  import { displayTitle, formatCount, formatListTime } from '../../format.js';
  import { getApp } from '../../state/app.js';
  import { today } from '../../state/today.js';
  import Highlights from '../ui/Highlights.svelte';
  import ShareBadge from '../ui/ShareBadge.svelte';
  import { tooltipIfCut } from '../ui/tooltip.js';
  import { hasMod, openNoteMenu } from './list-keys.js';
  import { createSwipe } from './swipe.svelte.js';
  import Thumbnail from './Thumbnail.svelte';

  const {
    note,
    index,
    top,
    height,
  }: { note: ListedNote; index: number; top: number; height: number } = $props();

  const app = getApp();
  const { navigation, commands, drag, layout } = app;
  const { selection } = navigation;
  const isSelected = $derived(selection.has(note.id));
  const time = $derived(
    note.deletedAt ?? (navigation.sort === 'created' ? note.createdAt : note.updatedAt),
  );

  /** A search result says where it is. */
  const folder = $derived(note.match && app.folders.find(note.folderId));

  const select = () => selection.select(note, { at: index });

  function onClick(event: MouseEvent) {
    if (event.shiftKey) void navigation.move(() => index, true);
    else if (hasMod(event)) void navigation.toggle(note.id);
    else open();
  }

  function open() {
    select();
    if (layout.isOnePane) layout.showNote();
  }

  const swipe = createSwipe(
    (direction) =>
      !app.sync.isViewOnly(note.spaceId) && (direction === 'left' || note.deletedAt === null),
    (direction) => {
      select();
      commands.run(direction === 'left' ? 'deleteNote' : 'pinNote');
    },
  );
  /** On a phone, no note is open beside the list. */
  const looksSelected = $derived(
    isSelected && !(layout.isOnePane && layout.isTouch && !app.overlays.current),
  );

  function onDragStart(event: DragEvent) {
    const ids = isSelected ? selection.ids : [note.id];
    drag.start(
      event,
      { kind: 'notes', ids },
      ids.length > 1 ? formatCount(ids.length, 'note') : displayTitle(note),
    );
  }
</script>

<!-- The list has the focus, and handles the keys. -->
<div
  id="note-{note.id}"
  role="option"
  aria-selected={isSelected}
  aria-posinset={index + 1}
  aria-setsize={navigation.list.page.total}
  draggable={!layout.isTouch}
  data-long-press
  class={[
    'absolute inset-x-0 flex touch-pan-y items-center gap-2.5 rounded-lg px-3',
    'after:absolute after:inset-x-3 after:bottom-0 after:h-px',
    looksSelected
      ? 'bg-selection/65 group-focus/list:bg-selection [&+[aria-selected=true]]:rounded-t-none [&:has(+[aria-selected=true])]:rounded-b-none'
      : 'phone:pointer-coarse:after:bg-line [&:has(+[aria-selected=false])]:after:bg-line',
  ]}
  style:top="{top}px"
  style:height="{height}px"
  style:translate={swipe.offset ? `${swipe.offset}px` : undefined}
  {...swipe.handlers}
  onclick={onClick}
  ondblclick={() => commands.run('openInNewWindow')}
  oncontextmenu={(event) => {
    if (!isSelected) select();
    openNoteMenu(app, event);
  }}
  ondragstart={onDragStart}
>
  <div class="min-w-0 flex-1 space-y-0.5" dir={detectDirection(note.title)}>
    <div class="flex items-center gap-1.5">
      <span
        class="flex-1 truncate text-[13.5px] font-semibold pointer-coarse:text-base"
        data-title
        {@attach tooltipIfCut}
      >
        {#if note.match}<Highlights runs={note.match.title} />{:else}{displayTitle(note)}{/if}
      </span>
      {#if folder}
        <span class="flex max-w-2/5 items-center gap-1 text-[11px] text-muted" data-folder>
          <Folder size={11} class="shrink-0" />
          <bdi class="truncate">{folder.name}</bdi>
        </span>
      {/if}
      {#if note.isLocked}
        {@const Icon = app.locks.areOpen ? LockOpen : Lock}
        <Icon size={12} class="shrink-0 text-muted" />
      {/if}
      <ShareBadge share={app.sync.shareOf(note.spaceId)} />
      {#if note.isPinned && note.deletedAt === null}<Pin
          size={12}
          class="shrink-0 text-accent"
        />{/if}
    </div>
    <div class="flex gap-2 text-[12.5px] pointer-coarse:text-[14.5px]">
      <span dir="auto" class="shrink-0">{formatListTime(time, today())}</span>
      <span dir="auto" class="truncate text-muted">
        {#if note.isLocked}Locked{:else if note.match?.snippet.length}<Highlights
            runs={note.match.snippet}
          />{:else}{note.preview || 'No additional text'}{/if}
      </span>
    </div>
  </div>
  {#if note.picture}<Thumbnail src={note.picture} />{/if}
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

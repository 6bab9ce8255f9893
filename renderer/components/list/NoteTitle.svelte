<!-- A listed note's title, and the signs beside it. -->
<script lang="ts">
  import Folder from '@lucide/svelte/icons/folder';
  import Lock from '@lucide/svelte/icons/lock';
  import LockOpen from '@lucide/svelte/icons/lock-open';
  import Pin from '@lucide/svelte/icons/pin';
  import type { ListedNote } from '../../../shared/notes/list.js';
  import { displayTitle } from '../../format.js';
  import { getApp } from '../../state/app.js';
  import Highlights from '../ui/Highlights.svelte';
  import ShareBadge from '../ui/ShareBadge.svelte';
  import { tooltipIfCut } from '../ui/tooltip.js';

  const { note }: { note: ListedNote } = $props();

  const app = getApp();
  /** A search result says where it is. */
  const folder = $derived(note.match && app.folders.find(note.folderId));
</script>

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
  {#if note.isPinned && note.deletedAt === null}<Pin size={12} class="shrink-0 text-accent" />{/if}
</div>

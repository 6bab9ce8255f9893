<script lang="ts">
  import Lock from '@lucide/svelte/icons/lock';
  import { TRASH_DAYS } from '../../../shared/notes/limits.js';
  import type { NoteSummary } from '../../../shared/notes/list.js';
  import { formatCount } from '../../format.js';
  import { getApp } from '../../state/app.js';
  import { today } from '../../state/today.js';

  const DAY_MS = 24 * 60 * 60 * 1000;

  const { note }: { note: NoteSummary } = $props();

  const { commands, editor, sync } = getApp();

  const isViewOnly = $derived(sync.isViewOnly(note.spaceId));
  const message = $derived.by(() => {
    if (isViewOnly) return 'Shared with you for viewing only.';
    if (note.deletedAt === null) {
      if (!editor.richText || !editor.status.isTooNew) return undefined;
      return 'Update Russet to edit this note. Until then, only its text is shown.';
    }
    const daysLeft = TRASH_DAYS - Math.floor(Math.max(0, today() - note.deletedAt) / DAY_MS);
    return `Kept for ${formatCount(Math.max(1, daysLeft), 'more day')}. Restore it to edit.`;
  });
</script>

<div class="flex min-w-0 flex-1 items-center gap-2 pr-1 pl-2.5 text-muted">
  {#if message}
    <Lock size={14} class="shrink-0 phone:hidden" />
    <p role="status" class="line-clamp-2 flex-1 phone:line-clamp-3 phone:text-xs/4">{message}</p>
  {/if}
  {#if note.deletedAt !== null && !isViewOnly}
    <button class="button text-ink" onclick={() => commands.run('restoreNote')}>Restore</button>
  {/if}
</div>

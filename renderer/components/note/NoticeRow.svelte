<!-- The notices of one kind. A single notice shows its button, and several expand into a list. -->
<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import { describeNotices, type Notice, type NoticeGroup } from '../../../shared/notes/notices.js';
  import { displayTitle, formatNumber } from '../../format.js';
  import { getApp } from '../../state/app.js';

  const MAX_LISTED = 200;

  const { group }: { group: NoticeGroup } = $props();

  const { navigation, editor, host, notices, overlays } = getApp();
  let isOpen = $state(false);

  const { summary, detail } = $derived(describeNotices(group));
  const only = $derived(group.notices.length === 1 ? group.notices[0] : undefined);
  const action = $derived(group.kind === 'unplaced' ? 'Show History' : 'Show Note');

  function dismiss(seen: Notice[]) {
    // The button that has the focus is about to go.
    editor.focus();
    return notices.dismiss(seen);
  }

  async function show(notice: Notice) {
    const note = await host.request('getNote', { id: notice.noteId });
    if (note) await navigation.showNote(note);
    await dismiss([notice]);
    if (note && notice.kind === 'unplaced') overlays.open({ kind: 'history', note });
  }
</script>

<div class="py-1.5 pr-1.5 pl-3">
  <div class="flex items-start gap-1">
    <div class="min-w-0 flex-1 pt-1.5 pb-1">
      <p class="line-clamp-2 wrap-anywhere" title={summary}>{summary}</p>
      <p class="flex flex-wrap gap-x-2 text-xs/5">
        <span class="text-muted">{detail}</span>
        <button
          class="rounded-xs font-medium text-accent outline-offset-1 hover:underline"
          aria-expanded={only ? undefined : isOpen}
          onclick={() => {
            if (only) void show(only);
            else isOpen = !isOpen;
          }}
        >
          {#if only}{action}{:else if isOpen}Hide List{:else}Show List{/if}
        </button>
      </p>
    </div>
    <button
      class="icon-button"
      aria-label="Dismiss: {summary}"
      title="Dismiss"
      onclick={() => dismiss(group.notices)}
    >
      <X size={15} />
    </button>
  </div>
  {#if isOpen && !only}
    <ul aria-live="off" class="mt-1 mr-1.5 mb-1.5 max-h-33 overflow-y-auto rounded-md bg-page p-1">
      {#each group.notices.slice(0, MAX_LISTED) as notice (notice.id)}
        <li>
          <button
            class="menu-item w-full hover:bg-hover focus-visible:bg-selection"
            onclick={() => show(notice)}
          >
            <span dir="auto" class="flex-1 truncate text-left">{displayTitle(notice)}</span>
            <span class="text-xs text-muted">{action}</span>
          </button>
        </li>
      {/each}
      {#if group.notices.length > MAX_LISTED}
        <li class="px-2 py-1 text-muted">
          and {formatNumber(group.notices.length - MAX_LISTED)} more
        </li>
      {/if}
    </ul>
  {/if}
</div>

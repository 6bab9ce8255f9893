<!-- An import or export: its progress while it runs, and then how it ended. -->
<script lang="ts">
  import CircleCheck from '@lucide/svelte/icons/circle-check';
  import Info from '@lucide/svelte/icons/info';
  import X from '@lucide/svelte/icons/x';
  import { formatCount } from '../../format.js';
  import { getApp } from '../../state/app.js';
  import ProgressBar from '../ui/ProgressBar.svelte';

  const { overlays, transfers } = getApp();
  const { shown, problemCount } = $derived(transfers);
  const title = $derived(shown?.kind === 'import' ? 'Import' : 'Export');
</script>

{#if shown}
  <section
    aria-label={title}
    class="raised fixed right-4 bottom-4 z-30 flex w-84 items-center gap-2.5 py-2.5 pr-2.5 pl-4"
  >
    {#if 'progress' in shown}
      <div class="flex-1 space-y-1.5 py-0.5">
        <p class="flex justify-between">
          <span class="font-medium">{title}ing…</span>
          <span class="text-muted tabular-nums">{formatCount(shown.progress.notes, 'note')}</span>
        </p>
        <ProgressBar label="{title}ing" fraction={shown.progress.fraction} />
      </div>
      <button class="button" onclick={transfers.cancel}>Cancel</button>
    {:else}
      {@const { summary, report } = shown}
      {#if problemCount > 0}<Info size={17} class="shrink-0 text-accent" />
      {:else}<CircleCheck size={17} class="shrink-0 text-success" />{/if}
      <p role="status" class="flex-1 text-balance">{summary}</p>
      {#if problemCount > 0}
        <button
          class="button"
          onclick={() =>
            overlays.open({ kind: 'report', title: `${title} Report`, summary, report })}
        >
          Details
        </button>
      {/if}
      <button class="icon-button" aria-label="Dismiss" onclick={transfers.dismiss}>
        <X size={15} />
      </button>
    {/if}
  </section>
{/if}

<!-- Who else is in the note. -->
<script lang="ts">
  import { getApp } from '../../state/app.js';

  const MAX_SHOWN = 3;

  const { sync } = getApp();
  const names = $derived(sync.peers.map(({ name }) => name).join(', '));
</script>

{#if sync.peers.length > 0}
  <div
    role="img"
    aria-label="Also here: {names}"
    title="Also here: {names}"
    class="mr-1 flex shrink-0 -space-x-1.5 text-[11px] font-semibold"
  >
    {#each sync.peers.slice(0, MAX_SHOWN) as { id, name, color } (id)}
      <span
        data-peer-color={color}
        class="flex size-6 items-center justify-center rounded-full bg-(--peer) text-on-accent uppercase ring-2 ring-page"
      >
        {[...name][0] ?? '?'}
      </span>
    {/each}
    {#if sync.peers.length > MAX_SHOWN}
      <span class="flex size-6 items-center justify-center rounded-full bg-line ring-2 ring-page">
        +{sync.peers.length - MAX_SHOWN}
      </span>
    {/if}
  </div>
{/if}

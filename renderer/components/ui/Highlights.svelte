<script lang="ts">
  import type { Highlighted } from '../../../shared/notes/search-text.js';

  const { runs }: { runs: Highlighted } = $props();
</script>

{#each runs as { text, isMatch }, at (at)}
  {#if isMatch}<mark class="rounded-xs bg-marker text-ink">{text}</mark>{:else}{text}{/if}
{/each}

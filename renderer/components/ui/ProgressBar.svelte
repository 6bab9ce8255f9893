<script lang="ts">
  const { label, fraction }: { label: string; fraction: number } = $props();
</script>

<div
  role="progressbar"
  aria-label={label}
  aria-valuenow={Math.round(fraction * 100)}
  class="h-1 overflow-hidden rounded-full bg-quiet-selection"
>
  <div class="h-full rounded-full bg-accent" style:width="{Math.max(2, fraction * 100)}%"></div>
</div>

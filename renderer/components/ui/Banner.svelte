<!-- A problem that stays across the top of the window until it is over. -->
<script lang="ts">
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert';
  import type { Snippet } from 'svelte';

  const { title, detail, children }: { title: string; detail: string; children: Snippet } =
    $props();
</script>

<div
  role="alert"
  class="flex items-center gap-3 border-b border-line bg-warning px-4 py-2 pointer-coarse:text-sm"
>
  <TriangleAlert size={17} class="shrink-0 text-accent phone:hidden" />
  <p class="flex-1"><strong class="font-semibold">{title}</strong> {detail}</p>
  {@render children()}
</div>

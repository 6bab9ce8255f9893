<script lang="ts">
  import type { LucideIcon } from '@lucide/svelte';
  import type { Snippet } from 'svelte';

  const {
    icon: Icon,
    title,
    hint,
    children,
  }: { icon: LucideIcon; title: string; hint: string; children?: Snippet } = $props();
</script>

<div
  class="pointer-events-none absolute inset-x-0 top-[36%] flex flex-col items-center px-6 text-center"
>
  <Icon size={32} strokeWidth={1.3} class="mb-3 text-muted opacity-70" />
  <p class="text-[15px] font-semibold pointer-coarse:text-lg">{title}</p>
  <p class="mt-1 max-w-64 text-balance text-muted">{hint}</p>
  {#if children}
    <div class="pointer-events-auto mt-4 flex flex-wrap justify-center gap-2">
      {@render children()}
    </div>
  {/if}
</div>

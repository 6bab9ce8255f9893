<script lang="ts">
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert';
  import { getApp } from '../state/app.js';

  const { saving } = getApp();
</script>

{#if saving.problem}
  <div role="alert" class="flex items-center gap-3 border-b border-line bg-warning px-4 py-2">
    <TriangleAlert size={17} class="shrink-0 text-accent" />
    <p class="flex-1">
      <strong class="font-semibold">Your latest changes are not saved yet.</strong>
      {saving.problem} Keep Russet open: it has them, and is trying again.
    </p>
    <button class="button" onclick={saving.retry}>Try Now</button>
  </div>
{/if}

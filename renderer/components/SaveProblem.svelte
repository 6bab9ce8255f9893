<script lang="ts">
  import { getApp } from '../state/app.js';
  import Banner from './ui/Banner.svelte';

  const { saving } = getApp();
</script>

{#if saving.problem}
  <Banner
    title="Your latest changes are not saved yet."
    detail="{saving.problem} Keep Russet open: it has them, and is trying again."
  >
    <button class="button" onclick={saving.retry}>Try Now</button>
  </Banner>
{/if}

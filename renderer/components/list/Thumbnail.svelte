<script lang="ts">
  import { showPicture } from '../../host/pictures.js';
  import { getApp } from '../../state/app.js';

  const { src, class: className }: { src: string; class: string } = $props();

  const { host } = getApp();
  let failed = $state<string>();
  let isRetry = $state(false);

  $effect(() => {
    if (failed !== src) return;
    return host.on('fileArrived', (hash) => {
      if (!src.includes(hash)) return;
      failed = undefined;
      isRetry = true;
    });
  });
</script>

{#if failed !== src}
  <img
    alt=""
    decoding="async"
    draggable="false"
    class="{className} object-cover"
    onerror={() => (failed = src)}
    {@attach (image) => showPicture(host, image, src, isRetry)}
  />
{/if}

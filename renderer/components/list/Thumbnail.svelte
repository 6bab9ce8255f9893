<script lang="ts">
  import { showPicture } from '../../host/pictures.js';
  import { getApp } from '../../state/app.js';

  const { src }: { src: string } = $props();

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
    class="size-10 shrink-0 rounded-md bg-hover object-cover"
    onerror={() => (failed = src)}
    {@attach (image) => showPicture(host, image, src, isRetry)}
  />
{/if}

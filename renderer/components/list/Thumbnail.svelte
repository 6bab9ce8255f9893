<script lang="ts">
  import { getApp } from '../../state/app.js';

  const { src }: { src: string } = $props();

  const { host } = getApp();
  let failed = $state<string>();
  /** Changes the address once the picture has arrived, so that it is fetched again. */
  let suffix = $state('');

  $effect(() => {
    if (failed !== src) return;
    return host.on('fileArrived', (hash) => {
      if (!src.includes(hash)) return;
      failed = undefined;
      suffix = '?arrived';
    });
  });
</script>

{#if failed !== src}
  <img
    src={src + suffix}
    alt=""
    decoding="async"
    draggable="false"
    class="size-10 shrink-0 rounded-md bg-hover object-cover"
    onerror={() => (failed = src)}
  />
{/if}

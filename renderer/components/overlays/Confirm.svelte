<script lang="ts">
  import { AlertDialog } from 'bits-ui';
  import { getApp } from '../../state/app.js';
  import type { OverlayOf } from '../../state/overlays.svelte.js';
  import { contentProps, focusNow, rootProps } from './layer.js';

  const { overlay }: { overlay: OverlayOf<'confirm'> } = $props();

  const { overlays } = getApp();
</script>

<AlertDialog.Root {...rootProps(overlays)}>
  <AlertDialog.Overlay class="fixed inset-0 z-40 bg-scrim" />
  <AlertDialog.Content
    {...contentProps}
    onOpenAutoFocus={(event) => event.preventDefault()}
    class="raised fixed inset-x-0 top-[28%] mx-auto w-92 max-w-[calc(100vw-1rem)] p-5"
  >
    <AlertDialog.Title
      class="line-clamp-3 text-[15px]/5 font-semibold wrap-anywhere pointer-coarse:text-lg/6"
    >
      {overlay.title}
    </AlertDialog.Title>
    <AlertDialog.Description class="mt-1.5 wrap-anywhere text-muted">
      {overlay.detail}
    </AlertDialog.Description>
    <div class="mt-5 flex justify-end gap-2">
      <AlertDialog.Cancel class="button" {@attach focusNow}>Cancel</AlertDialog.Cancel>
      <AlertDialog.Action
        class={['button button-primary', !overlay.isHarmless && 'bg-danger']}
        onclick={() => overlays.close(overlay.run)}
      >
        {overlay.action}
      </AlertDialog.Action>
    </div>
  </AlertDialog.Content>
</AlertDialog.Root>

<!-- A dialog with a title and a close button. -->
<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import { Dialog } from 'bits-ui';
  import type { Snippet } from 'svelte';
  import { getApp } from '../../state/app.js';
  import { contentProps, rootProps } from './layer.js';

  const {
    title,
    isWide = false,
    children,
  }: { title: string; isWide?: boolean; children: Snippet } = $props();

  const { overlays } = getApp();
  let content = $state<HTMLElement | null>(null);

  function keepOrTakeFocus(event: Event) {
    event.preventDefault();
    if (!content?.contains(document.activeElement)) content?.focus();
  }
</script>

<Dialog.Root {...rootProps(overlays)}>
  <Dialog.Overlay class="fixed inset-0 z-40 bg-scrim" />
  <Dialog.Content
    {...contentProps}
    bind:ref={content}
    onOpenAutoFocus={keepOrTakeFocus}
    class="raised fixed inset-x-0 top-[6%] mx-auto max-h-[90%] {isWide
      ? 'w-200'
      : 'w-120'} max-w-[calc(100vw-2rem)] overflow-y-auto p-5 phone:top-2 phone:max-h-[calc(var(--visible-height,100%)-1rem)] phone:max-w-[calc(100vw-1rem)] phone:p-4"
  >
    <Dialog.Title
      class="mb-3 truncate pr-8 text-[15px]/5 font-semibold pointer-coarse:text-lg/6 pointer-coarse:whitespace-normal"
    >
      {title}
    </Dialog.Title>
    {@render children()}
    <Dialog.Close
      aria-label="Close"
      class="icon-button absolute top-3.5 right-3.5 pointer-coarse:top-1.5 pointer-coarse:right-1.5"
    >
      <X size={16} />
    </Dialog.Close>
  </Dialog.Content>
</Dialog.Root>

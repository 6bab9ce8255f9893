<script lang="ts">
  import { Popover } from 'bits-ui';
  import type { Snippet } from 'svelte';
  import { getApp } from '../../state/app.js';
  import { anchoredAt, contentProps, rootProps } from './layer.js';

  const { label, anchor, children }: { label: string; anchor: DOMRect; children: Snippet } =
    $props();

  const { overlays } = getApp();
  let content = $state<HTMLElement | null>(null);

  /** Runs before the click, or the focus trap would take the focus back from what was clicked. */
  function closeIfOutside({ target }: PointerEvent) {
    if (!content?.contains(target as Node)) void overlays.close();
  }
</script>

<svelte:window onpointerdowncapture={closeIfOutside} />

<Popover.Root {...rootProps(overlays)}>
  <Popover.Content
    bind:ref={content}
    {...contentProps}
    {...anchoredAt(anchor)}
    onOpenAutoFocus={(event) => event.preventDefault()}
    role="dialog"
    aria-label={label}
    class="raised p-2"
  >
    {@render children()}
  </Popover.Content>
</Popover.Root>

<script lang="ts">
  import { Popover } from 'bits-ui';
  import type { Snippet } from 'svelte';
  import { getApp } from '../../state/app.js';
  import { anchoredAt, contentProps, rootProps } from './layer.js';

  const { label, anchor, children }: { label: string; anchor: DOMRect; children: Snippet } =
    $props();

  const { overlays } = getApp();
</script>

<Popover.Root {...rootProps(overlays)}>
  <Popover.Content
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

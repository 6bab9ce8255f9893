<script lang="ts">
  import type { HTMLButtonAttributes } from 'svelte/elements';
  import { getApp } from '../../state/app.js';
  import type { MenuItem } from '../../state/overlays.svelte.js';

  const {
    label,
    items,
    children,
    ...attributes
  }: { label: string; items: () => MenuItem[] } & HTMLButtonAttributes = $props();

  const { overlays } = getApp();
</script>

<!-- It never takes the focus from a click, so the menu gives it back to where the user was. -->
<button
  aria-label={label}
  aria-haspopup="menu"
  title={label}
  {...attributes}
  class={['icon-button', attributes.class]}
  onmousedown={(event) => event.preventDefault()}
  onclick={(event) => {
    event.stopPropagation();
    overlays.open({
      kind: 'menu',
      label,
      anchor: event.currentTarget.getBoundingClientRect(),
      items: items(),
    });
  }}
>
  {@render children?.()}
</button>

<script lang="ts">
  import Check from '@lucide/svelte/icons/check';
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import { DropdownMenu } from 'bits-ui';
  import { getApp } from '../../state/app.js';
  import type { MenuItem, OverlayOf } from '../../state/overlays.svelte.js';
  import { anchoredAt, contentProps, rootProps } from './layer.js';

  const PANEL =
    'raised max-h-(--bits-floating-available-height) max-w-[min(20rem,100vw-1rem)] min-w-44 overflow-y-auto p-1.5';

  const { overlay }: { overlay: OverlayOf<'menu'> } = $props();

  const { layout, overlays } = getApp();
</script>

{#snippet entries(items: MenuItem[])}
  <!-- A submenu's name lines up with those that have room for a tick. -->
  {@const hasTicks = items.some((item) => item !== '-' && 'isChecked' in item)}
  {@const submenuClass = ['menu-item justify-between', hasTicks && 'pl-7.5 pointer-coarse:pl-8.5']}
  {#each items as item, at (at)}
    {#if item === '-'}
      <DropdownMenu.Separator class="mx-2 my-1 h-px bg-quiet-selection" />
    {:else if 'items' in item && layout.isTouch}
      <!-- There may be no room beside the menu, so the submenu takes its place. -->
      <DropdownMenu.Item
        class={submenuClass}
        closeOnSelect={false}
        onSelect={() => overlays.open({ ...overlay, label: item.label, items: item.items })}
      >
        {item.label}
        <ChevronRight size={14} class="text-muted" />
      </DropdownMenu.Item>
    {:else if 'items' in item}
      <DropdownMenu.Sub>
        <DropdownMenu.SubTrigger class={submenuClass}>
          {item.label}
          <ChevronRight size={14} class="text-muted" />
        </DropdownMenu.SubTrigger>
        <DropdownMenu.Portal>
          <DropdownMenu.SubContent
            class={PANEL}
            align="start"
            alignOffset={-6}
            sideOffset={4}
            collisionPadding={8}
          >
            {@render entries(item.items)}
          </DropdownMenu.SubContent>
        </DropdownMenu.Portal>
      </DropdownMenu.Sub>
    {:else}
      {@const Item = item.isChecked === undefined ? DropdownMenu.Item : DropdownMenu.CheckboxItem}
      <Item
        class="menu-item"
        disabled={item.isDisabled}
        {...item.isChecked === undefined ? {} : { checked: item.isChecked }}
        closeOnSelect={false}
        onSelect={() => overlays.close(item.run)}
      >
        {#if item.isChecked !== undefined}
          <Check size={14} class={['text-accent', !item.isChecked && 'invisible']} />
        {/if}
        <span
          dir="auto"
          class="flex-1 truncate text-left"
          title={item.depth === undefined ? undefined : item.label}
          style:padding-left="{Math.min(item.depth ?? 0, 6) * 12}px"
        >
          {item.label}
        </span>
        {#if item.shortcut && !layout.isTouch}<span
            aria-hidden="true"
            class="pl-5 text-xs text-muted"
          >
            {item.shortcut}
          </span>{/if}
      </Item>
    {/if}
  {/each}
{/snippet}

<DropdownMenu.Root {...rootProps(overlays)}>
  <DropdownMenu.Content
    {...contentProps}
    {...anchoredAt(overlay.anchor)}
    aria-label={overlay.label}
    class={PANEL}
  >
    {@render entries(overlay.items)}
  </DropdownMenu.Content>
</DropdownMenu.Root>

<!-- A row of the sidebar: a folder, All Notes or Recently Deleted. The tree handles its keys. -->
<script lang="ts">
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import Ellipsis from '@lucide/svelte/icons/ellipsis';
  import type { Scope } from '../../../shared/notes/list.js';
  import { isTagScope } from '../../../shared/notes/scopes.js';
  import { formatNumber } from '../../format.js';
  import { getApp } from '../../state/app.js';
  import { folderMenu } from '../../state/menus.js';
  import MenuButton from '../ui/MenuButton.svelte';
  import ScopeIcon from '../ui/ScopeIcon.svelte';
  import ShareBadge from '../ui/ShareBadge.svelte';
  import { planDrop, type Drop } from './drop.js';
  import { indentOf } from './indent.js';
  import NameField from './NameField.svelte';
  import { openScopeMenu } from './tree-keys.js';

  const OPEN_AFTER_MS = 700;

  const { scope }: { scope: Scope } = $props();

  const app = getApp();
  const { navigation, drag, folderOperations, folders, layout, sync } = app;
  const node = $derived(folders.find(scope));
  const tagParts = $derived(isTagScope(scope) ? scope.slice(1).split('/') : undefined);
  const name = $derived(tagParts?.at(-1) ?? folders.nameOf(scope));
  const depth = $derived(tagParts ? tagParts.length - 1 : (node?.depth ?? 0));
  const isSelected = $derived(navigation.scope === scope);
  const isRenaming = $derived(
    folders.naming !== null && 'id' in folders.naming && folders.naming.id === scope,
  );
  const isExpanded = $derived(node?.children.length ? folders.isExpanded(node.id) : undefined);
  let drop = $state.raw<Drop>();
  let hasBeenHovered = $state(false);
  let row: HTMLElement;

  $effect(() => {
    if (isSelected) row.scrollIntoView({ block: 'nearest' });
  });

  // A closed folder opens when a drag rests on it, so that the folders in it can take the drop.
  const isHeldOver = $derived(drag.current !== null && drop?.zone === 'into');
  $effect(() => {
    if (!isHeldOver || isExpanded !== false || !node) return;
    const { id } = node;
    const timer = setTimeout(() => folders.setExpanded(id, true), OPEN_AFTER_MS);
    return () => clearTimeout(timer);
  });

  /** Works out what a drop at the pointer would do, and allows it if that is anything. */
  function updateDrop(event: DragEvent) {
    const { top, height } = row.getBoundingClientRect();
    drop = planDrop(app, scope, (event.clientY - top) / height);
    if (drop) event.preventDefault();
  }
</script>

<!-- svelte-ignore a11y_click_events_have_key_events, a11y_interactive_supports_focus -->
<div
  bind:this={row}
  id="scope-{scope}"
  role="treeitem"
  aria-level={depth + 1}
  aria-selected={isSelected}
  aria-expanded={isExpanded}
  aria-labelledby="scope-{scope}-name scope-{scope}-count"
  draggable={node !== undefined && !isRenaming && !layout.isTouch}
  data-long-press
  data-drop={drag.current ? drop?.zone : undefined}
  class={[
    'group relative flex h-7.5 items-center gap-2 rounded-md pr-2 pointer-coarse:h-11',
    'before:absolute before:right-0 before:left-(--indent) before:h-0.5 before:rounded-full',
    'data-[drop=after]:before:-bottom-px data-[drop=after]:before:bg-accent',
    'data-[drop=before]:before:-top-px data-[drop=before]:before:bg-accent',
    'data-[drop=into]:bg-selection data-[drop=into]:inset-ring-2 data-[drop=into]:inset-ring-accent',
    isSelected ? 'bg-quiet-selection font-medium group-focus/tree:bg-selection' : 'hover:bg-hover',
  ]}
  style:--indent={indentOf(depth)}
  style:padding-left="var(--indent)"
  onclick={() => {
    if (isRenaming) return;
    void navigation.setScope(scope);
    if (layout.isOnePane) layout.showList();
    if (layout.isNarrow && (layout.isOnePane || layout.isTouch)) layout.isSidebarVisible = false;
  }}
  onpointerenter={() => (hasBeenHovered = true)}
  ondblclick={() => {
    if (node) folderOperations.startRenaming(node);
  }}
  oncontextmenu={(event) => {
    if (!isRenaming) openScopeMenu(app, scope, event);
  }}
  ondragstart={(event) => {
    if (node) drag.start(event, { kind: 'folder', id: node.id }, name);
  }}
  ondragenter={updateDrop}
  ondragover={updateDrop}
  ondragleave={() => (drop = undefined)}
  ondrop={(event) => {
    updateDrop(event);
    drop?.run();
    drop = undefined;
  }}
>
  {#if node && isExpanded !== undefined}
    <button
      tabindex="-1"
      aria-label="{isExpanded ? 'Collapse' : 'Expand'} {name}"
      class="absolute left-[calc(var(--indent)-20px)] flex h-full w-5 items-center justify-center text-muted pointer-coarse:-ml-3 pointer-coarse:w-11"
      onmousedown={(event) => event.preventDefault()}
      ondblclick={(event) => event.stopPropagation()}
      onclick={(event) => {
        event.stopPropagation();
        folders.setExpanded(node.id, !isExpanded);
      }}
    >
      <ChevronRight
        size={13}
        strokeWidth={2.2}
        class={['transition-transform', isExpanded && 'rotate-90']}
      />
    </button>
  {/if}
  <ScopeIcon {scope} emoji={node?.icon} />
  {#if isRenaming}<NameField />{/if}
  <span
    id="scope-{scope}-name"
    dir="auto"
    class="flex-1 truncate text-left"
    title={name}
    hidden={isRenaming}
  >
    {name}
  </span>
  {#if node && !isRenaming}
    <ShareBadge share={sync.shareOf(node.id)} />
    <!-- Built when first needed: in every row at once, it would slow the start. -->
    {#if hasBeenHovered || layout.isTouch}
      <MenuButton
        label="Folder Actions"
        items={() => folderMenu(app, node)}
        tabindex={-1}
        class="-mr-1 hidden size-5.5 group-hover:flex pointer-coarse:flex pointer-coarse:size-11"
      >
        <Ellipsis size={15} />
      </MenuButton>
    {/if}
  {/if}
  <span
    id="scope-{scope}-count"
    class="text-xs font-normal text-muted tabular-nums"
    hidden={isRenaming}
  >
    {formatNumber(navigation.list.counts[scope] ?? 0)}
  </span>
</div>

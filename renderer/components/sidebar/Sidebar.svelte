<script lang="ts">
  import CirclePlus from '@lucide/svelte/icons/circle-plus';
  import Ellipsis from '@lucide/svelte/icons/ellipsis';
  import PanelLeft from '@lucide/svelte/icons/panel-left';
  import Settings from '@lucide/svelte/icons/settings';
  import { isWithin } from '../../../shared/notes/folder-tree.js';
  import type { Scope } from '../../../shared/notes/list.js';
  import { getApp } from '../../state/app.js';
  import { appMenu } from '../../state/menus.js';
  import SyncIndicator from '../sync/SyncIndicator.svelte';
  import CommandButton from '../ui/CommandButton.svelte';
  import MenuButton from '../ui/MenuButton.svelte';
  import NewFolderRow from './NewFolderRow.svelte';
  import ScopeRow from './ScopeRow.svelte';
  import { handleTreeKey } from './tree-keys.js';

  const app = getApp();
  const { navigation, commands, folders, host } = app;

  const scopes = $derived<Scope[]>([
    'all',
    ...folders.visible.map(({ id }) => id),
    ...folders.smart.map(({ id }) => `?${id}` as const),
    'trash',
    ...navigation.list.tags,
  ]);
  const newFolder = $derived(
    folders.naming && 'parentId' in folders.naming ? folders.naming : null,
  );

  /** The row above the new folder's: the last one inside its parent. */
  const newFolderFollows = $derived.by(() => {
    if (!newFolder) return undefined;
    const { parentId } = newFolder;
    const last = folders.visible.findLast(
      ({ id }) => !parentId || isWithin(folders.tree, id, parentId),
    );
    return last?.id ?? 'all';
  });
</script>

<nav aria-label="Folders" class="flex h-full flex-col bg-sidebar contain-strict">
  <div class="pane-header">
    <CommandButton command="toggleSidebar" icon={PanelLeft} label="Hide Sidebar" />
    {#if host.browser}
      <CommandButton command="settings" icon={Settings} label="Settings" class="ml-auto" />
      <MenuButton label="More" items={() => appMenu(app)}>
        <Ellipsis size={17} strokeWidth={1.8} />
      </MenuButton>
    {/if}
  </div>

  <div
    role="tree"
    aria-label="Folders"
    tabindex="0"
    data-focus="folders"
    aria-activedescendant={scopes.includes(navigation.scope)
      ? `scope-${navigation.scope}`
      : undefined}
    class="group/tree min-h-0 flex-1 space-y-px overflow-y-auto px-2 pb-2 outline-none"
    onkeydown={(event) => {
      if (event.target === event.currentTarget) handleTreeKey(app, event, scopes);
    }}
  >
    {#each scopes as scope (scope)}
      {#if scope === navigation.list.tags[0]}<p
          aria-hidden="true"
          class="pt-4 pb-1 pl-5 text-xs font-semibold text-muted"
        >
          Tags
        </p>{/if}
      <ScopeRow {scope} />
      {#if newFolder && scope === newFolderFollows}
        <NewFolderRow depth={(folders.find(newFolder.parentId)?.depth ?? -1) + 1} />
      {/if}
    {/each}
  </div>

  <div class="flex flex-col gap-px p-2 pb-[max(0.5rem,env(safe-area-inset-bottom))]">
    <button class="sidebar-button" onclick={() => commands.run('newFolder')}>
      <CirclePlus size={16} strokeWidth={1.8} class="mx-px" />
      New Folder
    </button>
    <SyncIndicator />
  </div>
</nav>

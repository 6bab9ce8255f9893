<script lang="ts">
  import { untrack } from 'svelte';
  import { flattenFolders } from '../../../shared/notes/folder-tree.js';
  import { MAX_FOLDER_NAME_LENGTH, MAX_SEARCH_LENGTH } from '../../../shared/notes/limits.js';
  import type { FolderId } from '../../../shared/notes/workspace.js';
  import { createId } from '../../../shared/workspace/id.js';
  import { getApp } from '../../state/app.js';
  import type { OverlayOf } from '../../state/overlays.svelte.js';
  import { focusNow } from './layer.js';
  import Modal from './Modal.svelte';

  const PERIODS = [
    [null, 'Any time'],
    [0, 'Today'],
    [7, 'In the last 7 days'],
    [30, 'In the last 30 days'],
    [365, 'In the last year'],
  ] as const;

  const { overlay }: { overlay: OverlayOf<'smartFolder'> } = $props();

  const { navigation, folders, host, overlays } = getApp();
  const saved = untrack(() => overlay.saved);
  const { search } = navigation;
  const blank = {
    name: search,
    search,
    tag: null,
    folderId: null,
    isPinned: false,
    hasOpenItems: false,
    editedWithinDays: null,
  };
  const row = $state({
    hasAttachments: false,
    ...(saved ?? { ...blank, id: createId<FolderId>() }),
  });
  const tagsInUse = navigation.list.tags.map((tag) => tag.slice(1));
  // The saved tag is offered even if no note has it any more.
  const tags = [...new Set(saved?.tag ? [...tagsInUse, saved.tag] : tagsInUse)];

  async function save(event: SubmitEvent) {
    event.preventDefault();
    await host.request('saveSmartFolder', { ...row });
    await overlays.close(() => navigation.setScope(`?${row.id}`));
  }
</script>

<Modal title={saved ? 'Edit Smart Folder' : 'New Smart Folder'}>
  <form class="grid grid-cols-[6.5rem_1fr] items-center gap-y-2 accent-accent" onsubmit={save}>
    <label for="smart-name">Name</label>
    <input
      id="smart-name"
      class="field"
      maxlength={MAX_FOLDER_NAME_LENGTH}
      bind:value={row.name}
      {@attach focusNow}
    />
    <p class="col-span-2 mt-2 text-muted">
      It gathers the notes that meet all of these, wherever they are.
    </p>
    <label for="smart-search">Contains</label>
    <input
      id="smart-search"
      class="field"
      placeholder="Any text"
      maxlength={MAX_SEARCH_LENGTH}
      bind:value={row.search}
    />
    <label for="smart-tag">Tag</label>
    <select id="smart-tag" class="field px-1.5 *:bg-raised" bind:value={row.tag}>
      <option value={null}>Any</option>
      {#each tags as tag (tag)}<option value={tag}>#{tag}</option>{/each}
    </select>
    <label for="smart-folder">Within</label>
    <select id="smart-folder" class="field px-1.5 *:bg-raised" bind:value={row.folderId}>
      <option value={null}>Any folder</option>
      {#each flattenFolders(folders.tree.roots) as { id } (id)}<option value={id}>
          {folders.pathOf(id)}
        </option>{/each}
      {#if saved?.folderId && !folders.find(saved.folderId)}<option value={saved.folderId}>
          A folder that is gone
        </option>{/if}
    </select>
    <label for="smart-edited">Edited</label>
    <select id="smart-edited" class="field px-1.5 *:bg-raised" bind:value={row.editedWithinDays}>
      {#each PERIODS as [days, label] (label)}<option value={days}>{label}</option>{/each}
    </select>
    <div class="col-start-2 mt-1 space-y-1.5 *:flex *:items-center *:gap-2">
      <label><input type="checkbox" bind:checked={row.isPinned} />Pinned</label>
      <label>
        <input type="checkbox" bind:checked={row.hasOpenItems} />Has unticked checklist items
      </label>
      <label>
        <input type="checkbox" bind:checked={row.hasAttachments} />Has pictures or files
      </label>
    </div>
    <button
      class="button button-primary col-start-2 mt-3 justify-self-end"
      disabled={!row.name.trim()}
    >
      Save
    </button>
  </form>
</Modal>

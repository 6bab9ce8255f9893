<script lang="ts">
  import Files from '@lucide/svelte/icons/files';
  import Folder from '@lucide/svelte/icons/folder';
  import FolderSearch from '@lucide/svelte/icons/folder-search';
  import Hash from '@lucide/svelte/icons/hash';
  import Trash from '@lucide/svelte/icons/trash';
  import { isSmartScope, isTagScope } from '../../../shared/notes/scopes.js';

  const { scope = '', emoji }: { scope?: string; emoji?: string | null } = $props();

  const Icon = $derived.by(() => {
    if (isTagScope(scope)) return Hash;
    if (isSmartScope(scope)) return FolderSearch;
    if (scope === 'all') return Files;
    if (scope === 'trash') return Trash;
    return Folder;
  });
</script>

<span
  aria-hidden="true"
  class="flex size-4.5 shrink-0 items-center justify-center font-emoji text-sm text-accent"
>
  {#if emoji}{emoji}{:else}<Icon size={16} strokeWidth={1.8} />{/if}
</span>

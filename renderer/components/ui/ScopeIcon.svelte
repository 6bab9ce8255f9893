<script lang="ts">
  import Files from '@lucide/svelte/icons/files';
  import Folder from '@lucide/svelte/icons/folder';
  import Hash from '@lucide/svelte/icons/hash';
  import Trash from '@lucide/svelte/icons/trash';
  import { isTagScope } from '../../../shared/notes/tag-scope.js';

  const { scope, emoji }: { scope?: string; emoji?: string | null } = $props();

  const Icon = $derived(
    { all: Files, trash: Trash }[scope ?? ''] ?? (isTagScope(scope ?? '') ? Hash : Folder),
  );
</script>

<span
  aria-hidden="true"
  class="flex size-4.5 shrink-0 items-center justify-center font-emoji text-sm text-accent"
>
  {#if emoji}{emoji}{:else}<Icon size={16} strokeWidth={1.8} />{/if}
</span>

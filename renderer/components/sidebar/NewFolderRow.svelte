<script lang="ts">
  import ScopeIcon from '../ui/ScopeIcon.svelte';
  import NameField from './NameField.svelte';

  const { depth }: { depth: number } = $props();
</script>

<div
  role="treeitem"
  aria-selected="false"
  aria-level={depth + 1}
  class="flex h-7.5 items-center gap-2 pr-2"
  style:padding-left="{20 + Math.min(depth, 6) * 14}px"
>
  <ScopeIcon />
  <NameField />
</div>

<script lang="ts">
  import ScopeIcon from '../ui/ScopeIcon.svelte';
  import { indentOf } from './indent.js';
  import NameField from './NameField.svelte';

  const { depth }: { depth: number } = $props();
</script>

<div
  role="treeitem"
  aria-selected="false"
  aria-level={depth + 1}
  class="flex h-7.5 items-center gap-2 pr-2"
  style:padding-left={indentOf(depth)}
>
  <ScopeIcon />
  <NameField />
</div>

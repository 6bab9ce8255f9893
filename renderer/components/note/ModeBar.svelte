<!-- Stands where rich text has its toolbar. -->
<script lang="ts">
  import ChevronDown from '@lucide/svelte/icons/chevron-down';
  import Table from '@lucide/svelte/icons/table';
  import type { Mode } from '../../../shared/workspace/index.js';
  import { getApp } from '../../state/app.js';
  import { conversionMenu } from '../../state/menus.js';
  import { MODES } from '../../state/mode-operations.js';
  import MenuButton from '../ui/MenuButton.svelte';

  const { mode }: { mode: Mode } = $props();

  const app = getApp();
  const { name } = $derived(MODES[mode]);
</script>

<MenuButton
  label="Kind: {name}"
  items={() => conversionMenu(app)}
  class="w-auto gap-2 pr-1.5 pl-2 font-medium phone:pointer-coarse:hidden"
>
  {name}
  <ChevronDown size={13} />
</MenuButton>
{#if app.editor.sheet}
  <span class="mx-1 h-4 w-px shrink-0 bg-line phone:pointer-coarse:hidden"></span>
  <MenuButton label="Rows and Columns" items={app.editor.sheet.menu} class="w-11 gap-0.5">
    <Table size={16} strokeWidth={1.8} />
    <ChevronDown size={13} />
  </MenuButton>
{/if}

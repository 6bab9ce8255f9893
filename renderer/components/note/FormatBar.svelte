<!-- The toolbar of a touch screen. It lies below the note, and so just above the keyboard. -->
<script lang="ts">
  import type { LucideIcon } from '@lucide/svelte';
  import ALargeSmall from '@lucide/svelte/icons/a-large-small';
  import Bold from '@lucide/svelte/icons/bold';
  import Camera from '@lucide/svelte/icons/camera';
  import Highlighter from '@lucide/svelte/icons/highlighter';
  import Italic from '@lucide/svelte/icons/italic';
  import Link from '@lucide/svelte/icons/link';
  import List from '@lucide/svelte/icons/list';
  import Outdent from '@lucide/svelte/icons/list-indent-decrease';
  import Indent from '@lucide/svelte/icons/list-indent-increase';
  import ListTodo from '@lucide/svelte/icons/list-todo';
  import MoveDown from '@lucide/svelte/icons/move-down';
  import MoveUp from '@lucide/svelte/icons/move-up';
  import Paperclip from '@lucide/svelte/icons/paperclip';
  import Table from '@lucide/svelte/icons/table';
  import type { CommandId } from '../../../shared/commands.js';
  import { getApp } from '../../state/app.js';
  import { styleMenu, tableMenu } from '../../state/menus.js';
  import CommandButton from '../ui/CommandButton.svelte';
  import MenuButton from '../ui/MenuButton.svelte';

  type Tool = [CommandId, LucideIcon];

  const FIRST_FORMATS: Tool[] = [
    ['checklist', ListTodo],
    ['bulletList', List],
    ['bold', Bold],
  ];
  const MORE_FORMATS: Tool[] = [
    ['italic', Italic],
    ['highlight', Highlighter],
    ['link', Link],
  ];
  const LIST_TOOLS: Tool[] = [
    ['outdent', Outdent],
    ['indent', Indent],
    ['moveItemUp', MoveUp],
    ['moveItemDown', MoveDown],
  ];

  const app = getApp();
  const { editor, host } = app;
</script>

{#snippet toggles(tools: Tool[])}
  {#each tools as [command, icon] (command)}
    <CommandButton {command} {icon} aria-pressed={editor.hasFormat(command)} />
  {/each}
{/snippet}

<!-- Pressing a button leaves the focus in the note, and so the keyboard on the screen. -->
<!-- svelte-ignore a11y_interactive_supports_focus -->
<div
  role="toolbar"
  aria-label="Formatting"
  class="flex shrink-0 [scrollbar-width:none] gap-1.5 overflow-x-auto border-t border-line bg-list px-1.5 pt-0.5 pb-[max(2px,env(safe-area-inset-bottom))]"
  onmousedown={(event) => event.preventDefault()}
>
  <MenuButton label="Style" items={() => styleMenu(app)}>
    <ALargeSmall size={22} strokeWidth={1.8} />
  </MenuButton>
  {#if editor.status.isInTable}
    <MenuButton label="Table" items={() => tableMenu(app)}>
      <Table size={17} strokeWidth={1.8} />
    </MenuButton>
  {/if}
  {@render toggles(FIRST_FORMATS)}
  {#if host.browser}
    <button
      class="icon-button"
      aria-label="Take Photo"
      onclick={() => editor.richText?.attach('camera')}
    >
      <Camera size={17} strokeWidth={1.8} />
    </button>
  {/if}
  <CommandButton command="attachFile" icon={Paperclip} />
  {#each LIST_TOOLS as [command, icon] (command)}<CommandButton {command} {icon} />{/each}
  {@render toggles(MORE_FORMATS)}
  {#if !editor.status.isInTable}<CommandButton command="insertTable" icon={Table} />{/if}
</div>

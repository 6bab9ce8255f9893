<script lang="ts">
  import type { LucideIcon } from '@lucide/svelte';
  import Bold from '@lucide/svelte/icons/bold';
  import ChevronDown from '@lucide/svelte/icons/chevron-down';
  import Code from '@lucide/svelte/icons/code';
  import Highlighter from '@lucide/svelte/icons/highlighter';
  import Italic from '@lucide/svelte/icons/italic';
  import Link from '@lucide/svelte/icons/link';
  import List from '@lucide/svelte/icons/list';
  import ListOrdered from '@lucide/svelte/icons/list-ordered';
  import ListTodo from '@lucide/svelte/icons/list-todo';
  import Paperclip from '@lucide/svelte/icons/paperclip';
  import Redo from '@lucide/svelte/icons/redo-2';
  import Strikethrough from '@lucide/svelte/icons/strikethrough';
  import Table from '@lucide/svelte/icons/table';
  import Underline from '@lucide/svelte/icons/underline';
  import Undo from '@lucide/svelte/icons/undo-2';
  import { Toolbar } from 'bits-ui';
  import { commands, type CommandId } from '../../../shared/commands.js';
  import { getApp } from '../../state/app.js';
  import { styleMenu, tableMenu } from '../../state/menus.js';
  import CommandButton from '../ui/CommandButton.svelte';
  import MenuButton from '../ui/MenuButton.svelte';

  /** A button, and the width of the pane from which there is room for it. The menu has them all. */
  type Tool = [command: CommandId, icon: LucideIcon, fromWidth: number];

  // prettier-ignore
  const GROUPS: Tool[][] = [
    [['bold', Bold, 0], ['italic', Italic, 0], ['underline', Underline, 425], ['strike', Strikethrough, 565],
      ['highlight', Highlighter, 460], ['code', Code, 600], ['link', Link, 495]],
    [['checklist', ListTodo, 270], ['bulletList', List, 305], ['numberedList', ListOrdered, 345]],
    [['attachFile', Paperclip, 390]],
    [['undo', Undo, 535], ['redo', Redo, 535]],
  ];
  const STYLES: CommandId[] = ['heading1', 'heading2', 'heading3', 'codeBlock', 'quote'];
  const TABLE_WIDTH = { menu: 46, button: 31 };
  const TABLE_BUTTON_FROM = 440;

  const { width }: { width: number } = $props();

  const app = getApp();
  const { editor } = app;
  const style = $derived(STYLES.find(editor.hasFormat) ?? 'body');
  const styleName = $derived(editor.status.isInTitle ? 'Title' : commands[style].label);
  const hasTableButton = $derived(editor.status.isInTable || width >= TABLE_BUTTON_FROM);
  const tableWidth = $derived(TABLE_WIDTH[editor.status.isInTable ? 'menu' : 'button']);
  const room = $derived(width - (hasTableButton ? tableWidth : 0));
  const fits = ([, , fromWidth]: Tool) => room >= fromWidth;
  const groups = $derived(
    GROUPS.map((tools) => tools.filter(fits)).filter((tools) => tools.length > 0),
  );
  const lastBeforeUndo = $derived(groups.findLastIndex(([first]) => first?.[0] !== 'undo'));
  /** The buttons that are not toggles, and whether each has anything to do. */
  const canRun = $derived<Partial<Record<CommandId, boolean>>>({
    undo: editor.status.canUndo || app.listUndo.canUndo,
    redo: editor.status.canRedo || app.listUndo.canRedo,
    attachFile: true,
  });
</script>

{#snippet tableButton()}
  {#if editor.status.isInTable}
    <Toolbar.Button>
      {#snippet child({ props })}
        <MenuButton {...props} label="Table" items={() => tableMenu(app)} class="w-11 gap-0.5">
          <Table size={16} strokeWidth={1.8} />
          <ChevronDown size={13} />
        </MenuButton>
      {/snippet}
    </Toolbar.Button>
  {:else if hasTableButton}
    <Toolbar.Button>
      {#snippet child({ props })}<CommandButton
          {...props}
          command="insertTable"
          icon={Table}
        />{/snippet}
    </Toolbar.Button>
  {/if}
{/snippet}

<!-- Pressing a button leaves the focus, and so the selection, in the note. -->
<Toolbar.Root
  aria-label="Formatting"
  class="flex min-w-0 items-center gap-px"
  onmousedown={(event) => event.preventDefault()}
>
  <Toolbar.Button>
    {#snippet child({ props })}
      <MenuButton
        {...props}
        label="Style: {styleName}"
        items={() => styleMenu(app)}
        class="w-25 justify-between pr-1 pl-2 font-medium"
      >
        {styleName}
        <ChevronDown size={13} />
      </MenuButton>
    {/snippet}
  </Toolbar.Button>
  {#each groups as tools, at (at)}
    <span class="mx-1 h-4 w-px shrink-0 bg-line"></span>
    {#each tools as [command, icon] (command)}
      <Toolbar.Button disabled={canRun[command] === false}>
        {#snippet child({ props })}
          <CommandButton
            {...props}
            {command}
            {icon}
            aria-pressed={command in canRun ? undefined : editor.hasFormat(command)}
          />
        {/snippet}
      </Toolbar.Button>
    {/each}
    {#if at === lastBeforeUndo}{@render tableButton()}{/if}
  {/each}
</Toolbar.Root>

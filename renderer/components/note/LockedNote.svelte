<!-- The editor's pane for a locked note whose password has not been given. -->
<script lang="ts">
  import Ellipsis from '@lucide/svelte/icons/ellipsis';
  import Lock from '@lucide/svelte/icons/lock';
  import { onMount, tick } from 'svelte';
  import type { NoteSummary } from '../../../shared/notes/list.js';
  import { getApp } from '../../state/app.js';
  import { noteMenu } from '../../state/menus.js';
  import Problem from '../sync/Problem.svelte';
  import { createTask } from '../sync/task.svelte.js';
  import EmptyState from '../ui/EmptyState.svelte';
  import MenuButton from '../ui/MenuButton.svelte';
  import BackToList from './BackToList.svelte';

  const { note }: { note: NoteSummary } = $props();

  const app = getApp();
  const { editor, layout, locks, navigation, overlays } = app;
  const task = createTask();
  let password = $state('');
  let field = $state<HTMLInputElement>();

  async function sendPassword() {
    await locks.open(password, note.id);
    await navigation.settled();
  }

  async function open(event: SubmitEvent) {
    event.preventDefault();
    if (password === '') return field?.focus();
    await task.run(() => editor.focusAfter(sendPassword()));
    if (!task.error) return;
    field?.focus();
    field?.select();
  }

  function forgetPassword() {
    password = '';
    task.clear();
  }

  function onKey({ key }: KeyboardEvent) {
    if (key !== 'Escape') return;
    forgetPassword();
    layout.focus('list');
  }

  /** Whatever had the focus may have gone with the note. */
  function keepFocusInWindow() {
    if (overlays.current || document.activeElement !== document.body) return;
    if (app.isNoteWindow) field?.focus();
    else layout.autoFocusList();
  }

  $effect(() => {
    if (!overlays.current) void tick().then(keepFocusInWindow);
  });

  // Otherwise the field does not take the focus, or the arrow keys would stop at each locked note.
  onMount(() => editor.onFocusRefused(() => field?.focus()));
  onMount(() => locks.onClose(forgetPassword));
</script>

<header class="pane-header">
  <BackToList />
  <div class="ml-auto"></div>
  <MenuButton label="More Actions" items={() => noteMenu(app)}>
    <Ellipsis size={17} strokeWidth={1.8} />
  </MenuButton>
</header>
<EmptyState icon={Lock} title="This note is locked" hint="Enter your password to see it.">
  <form class="w-64 max-w-full" onsubmit={open}>
    <div class="flex gap-2">
      <input
        type="password"
        class="field min-w-0 flex-1"
        aria-label="Password"
        placeholder="Password"
        bind:this={field}
        bind:value={password}
        oninput={task.clear}
        onkeydown={onKey}
      />
      <button class="button button-primary" aria-busy={task.isBusy}>Open</button>
    </div>
    <Problem message={task.error} />
  </form>
</EmptyState>

<script lang="ts">
  import { onMount, untrack, type Component } from 'svelte';
  import { pastePlainText } from '../editor/clipboard/transfer.js';
  import { flushSelection } from '../editor/dom-selection.js';
  import { commandIds, type CommandId } from '../../shared/commands.js';
  import { afterStartUp } from '../start-up.js';
  import { commandForKey, isTextField } from '../shortcuts.js';
  import { setApp, type AppState } from '../state/app.js';
  import InBrowser from './browser/InBrowser.svelte';
  import MainWindow from './MainWindow.svelte';
  import NoteWindow from './NoteWindow.svelte';
  import SaveProblem from './SaveProblem.svelte';
  import { watchLongPresses } from './ui/long-press.js';

  const USABLE_UNDER_OVERLAY: CommandId[] = [
    'undo',
    'redo',
    'newQuickNote',
    'closeWindow',
    'zoomIn',
    'zoomOut',
    'resetZoom',
  ];

  const props: { app: AppState } = $props();
  const app = setApp(untrack(() => props.app));
  const { host, commands, editor, layout, overlays } = app;

  /** While a menu or dialog is open, the commands behind it wait. */
  function runCommand(id: CommandId) {
    if (!overlays.current || USABLE_UNDER_OVERLAY.includes(id)) commands.run(id);
    else if (id === 'palette') void overlays.close();
  }

  function onKey(event: KeyboardEvent) {
    const isNamedKeyOrShortcut = event.key.length > 1 || event.ctrlKey || event.metaKey;
    if (!event.isComposing && isNamedKeyOrShortcut) flushSelection();
    const id = commandForKey(event);
    if (!id || !commands.isOffered(id)) return;
    const isInTextField = isTextField(event.target);
    // A text field has its own undo history.
    if (isInTextField && (id === 'undo' || id === 'redo')) return;
    event.preventDefault();
    event.stopPropagation();
    // The keystroke is swallowed first, or else the menu's accelerator would format the note.
    if (isInTextField && commands.isFormat(id)) return;
    runCommand(id);
  }

  // As a string, this changes only when a command is turned on or off.
  const enabledIds = $derived(commandIds.filter(commands.isEnabled).join(' '));
  $effect(() => {
    if (host.browser) return;
    void host.request('setEnabledCommands', { ids: enabledIds.split(' ') });
  });

  // The overlays' code loads last, as nothing on screen needs it.
  let Overlays = $state<Component>();
  void afterStartUp
    .then(() => import('./overlays/Overlays.svelte'))
    .then((loaded) =>
      overlays.markLoaded(() => {
        Overlays = loaded.default;
      }),
    );

  onMount(() => {
    if (!layout.isOnePane && !layout.isTouch) editor.focus();
    return host.on('command', runCommand);
  });
  // On the root, so that a printed copy of the note has the font too.
  $effect.pre(() => {
    document.documentElement.dataset.font = app.appearance.font.current;
  });
  $effect(() => host.on('pastePlain', pastePlainText));
  $effect(() => (layout.isTouch ? watchLongPresses() : undefined));
</script>

<svelte:window onkeydowncapture={onKey} />

<div class="flex h-full flex-col">
  <SaveProblem />
  {#if host.browser}<InBrowser browser={host.browser} />{/if}
  {#if app.isNoteWindow}<NoteWindow />{:else}<MainWindow />{/if}
</div>

{#if Overlays}<Overlays />{/if}

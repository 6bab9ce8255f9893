<script lang="ts">
  import {
    FORMER_QUICK_NOTE_SHORTCUT,
    QUICK_NOTE_SHORTCUTS,
    QUICK_NOTE_URL,
  } from '../../../shared/notes/quick-note.js';
  import { keysLabel } from '../../shortcuts.js';
  import { getApp } from '../../state/app.js';
  import Choice from './Choice.svelte';

  const { host, quickNote } = getApp();
  const { isOn, shortcut } = quickNote;
  // On Windows the former default types a letter, so only those who already use it are offered it.
  const isFormerOffered =
    !navigator.platform.startsWith('Win') || shortcut.current === FORMER_QUICK_NOTE_SHORTCUT;
  const offered = QUICK_NOTE_SHORTCUTS.filter(
    (keys) => keys !== FORMER_QUICK_NOTE_SHORTCUT || isFormerOffered,
  );
  const options = Object.fromEntries(offered.map((keys) => [keys, keysLabel(keys)]));

  let refused = $state<string>();
  let isWayland = $state(false);

  $effect(() => {
    const wanted = isOn.current ? shortcut.current : undefined;
    void host.request('claimQuickNoteShortcut', {}).then((claim) => {
      refused = claim.isRefused ? wanted : undefined;
      isWayland = claim.isWayland;
    });
  });
</script>

<div class="space-y-2">
  <label class="flex items-center gap-2 accent-accent">
    <input type="checkbox" bind:checked={isOn.current} />Start a note from any app with a shortcut
  </label>
  {#if isOn.current}
    <Choice label="Quick note shortcut" setting={shortcut} {options} />
    {#if isWayland}
      <p class="text-xs text-muted">
        On Wayland, your desktop decides whether to grant this shortcut, and keeps it until you
        remove it in the desktop’s settings. If it does nothing, make a shortcut there that runs
        Russet with
        <code class="whitespace-nowrap select-text">{QUICK_NOTE_URL}</code>.
      </p>
    {:else if refused}
      <p role="alert" class="text-xs text-danger">
        The system refused {keysLabel(refused)}. Another app may be using it, so try a different
        one.
      </p>
    {:else}
      <p class="text-xs text-muted">Works for as long as Russet is open.</p>
    {/if}
  {/if}
</div>

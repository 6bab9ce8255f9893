<script lang="ts">
  import { QUICK_NOTE_SHORTCUTS } from '../../../shared/notes/quick-note.js';
  import { keysLabel } from '../../shortcuts.js';
  import { getApp } from '../../state/app.js';
  import Choice from './Choice.svelte';

  const { host, quickNote } = getApp();
  const { isOn, shortcut } = quickNote;
  const options = Object.fromEntries(QUICK_NOTE_SHORTCUTS.map((keys) => [keys, keysLabel(keys)]));

  let refused = $state<string>();

  $effect(() => {
    const wanted = isOn.current ? shortcut.current : undefined;
    void host.request('claimQuickNoteShortcut', {}).then(({ isRefused }) => {
      refused = isRefused ? wanted : undefined;
    });
  });
</script>

<div class="space-y-2">
  <label class="flex items-center gap-2 accent-accent">
    <input type="checkbox" bind:checked={isOn.current} />Start a note from any app with a shortcut
  </label>
  {#if isOn.current}
    <Choice label="Quick note shortcut" setting={shortcut} {options} />
    {#if refused}
      <p role="alert" class="text-xs text-danger">
        The system refused {keysLabel(refused)}. Another app may be using it, so try a different
        one.
      </p>
    {:else}
      <p class="text-xs text-muted">Works for as long as Russet is open.</p>
    {/if}
  {/if}
</div>

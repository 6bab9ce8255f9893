<script lang="ts">
  import { commands } from '../../../shared/commands.js';
  import { keysLabel, shortcutLabel } from '../../shortcuts.js';
  import { getApp } from '../../state/app.js';
  import Modal from './Modal.svelte';
  import { SHORTCUT_GROUPS, type ShortcutEntry } from './shortcut-groups.js';

  const app = getApp();
  const isOffered = (entry: ShortcutEntry) =>
    typeof entry !== 'string' || app.commands.isOffered(entry);

  function describe(entry: ShortcutEntry) {
    if (typeof entry !== 'string') return { label: entry.label, keys: keysLabel(entry.shortcut) };
    return { label: commands[entry].label.replace('…', ''), keys: shortcutLabel(entry) };
  }
</script>

<Modal title="Keyboard Shortcuts" isWide>
  <div class="columns-[14rem] gap-7">
    {#each Object.entries(SHORTCUT_GROUPS) as [heading, entries] (heading)}
      <section class="break-inside-avoid pb-4">
        <h3 class="mb-1 border-b border-line pb-1 text-xs font-semibold text-muted">{heading}</h3>
        <dl>
          {#each entries.filter(isOffered).map(describe) as { label, keys } (label)}
            <div class="flex items-baseline justify-between gap-2 py-0.5">
              <dt>{label}</dt>
              <dd class="text-xs whitespace-nowrap text-muted">{keys}</dd>
            </div>
          {/each}
        </dl>
      </section>
    {/each}
  </div>
</Modal>

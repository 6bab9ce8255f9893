<script lang="ts">
  import type { LucideIcon } from '@lucide/svelte';
  import type { HTMLButtonAttributes } from 'svelte/elements';
  import { commands, type CommandId } from '../../../shared/commands.js';
  import { shortcutLabel } from '../../shortcuts.js';
  import { getApp } from '../../state/app.js';

  const {
    command,
    icon: Icon,
    label = commands[command].label,
    ...attributes
  }: { command: CommandId; icon: LucideIcon; label?: string } & Omit<
    HTMLButtonAttributes,
    'command'
  > = $props();

  const app = getApp();
  const shortcut = $derived(shortcutLabel(command));
</script>

<button
  aria-label={label}
  title={shortcut ? `${label} (${shortcut})` : label}
  {...attributes}
  disabled={attributes.disabled || !app.commands.isEnabled(command)}
  class={['icon-button', attributes.class]}
  onclick={() => app.commands.run(command)}
>
  <Icon size={17} strokeWidth={1.8} />
</button>

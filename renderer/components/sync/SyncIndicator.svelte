<script lang="ts">
  import { describeStatus } from '../../../shared/notes/sync-text.js';
  import { getApp } from '../../state/app.js';
  import StatusIcon from './StatusIcon.svelte';

  const { isCompact = false }: { isCompact?: boolean } = $props();

  const { commands, sync } = getApp();
  const { status, warning } = $derived(sync.overview);
  const label = $derived(status.state === 'off' ? 'Set Up Sync' : describeStatus(status));
</script>

<button
  data-sync-state={status.state}
  title={'reason' in status ? status.reason : (warning ?? (isCompact ? label : undefined))}
  class={isCompact ? 'icon-button' : 'sidebar-button'}
  onclick={() => commands.run('syncSettings')}
>
  <StatusIcon />
  <span class={isCompact ? 'sr-only' : 'truncate tabular-nums'}>{label}</span>
</button>

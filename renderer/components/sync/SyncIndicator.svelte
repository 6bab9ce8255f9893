<script lang="ts">
  import { describeStatus } from '../../../shared/notes/sync-text.js';
  import { getApp } from '../../state/app.js';
  import StatusIcon from './StatusIcon.svelte';

  const { isCompact = false }: { isCompact?: boolean } = $props();

  const { commands, overlays, sync } = getApp();
  const { status, warning } = $derived(sync.overview);
  const label = $derived(status.state === 'off' ? 'Set Up Sync' : describeStatus(status));
  const tooltip = $derived.by(() => {
    if ('reason' in status) return status.reason;
    return warning ?? (isCompact ? label : undefined);
  });
</script>

<button
  data-sync-state={status.state}
  title={tooltip}
  class={isCompact ? 'icon-button' : 'sidebar-button'}
  onclick={() =>
    status.state === 'off'
      ? overlays.open({ kind: 'setUp', step: 'choose' })
      : commands.run('syncSettings')}
>
  <StatusIcon />
  <span class={isCompact ? 'sr-only' : 'truncate tabular-nums'}>{label}</span>
</button>

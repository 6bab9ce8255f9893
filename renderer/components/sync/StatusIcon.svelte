<script lang="ts">
  import CircleCheck from '@lucide/svelte/icons/circle-check';
  import Cloud from '@lucide/svelte/icons/cloud';
  import CloudAlert from '@lucide/svelte/icons/cloud-alert';
  import CloudOff from '@lucide/svelte/icons/cloud-off';
  import RefreshCw from '@lucide/svelte/icons/refresh-cw';
  import { getApp } from '../../state/app.js';

  const ICONS = {
    off: Cloud,
    connecting: RefreshCw,
    syncing: RefreshCw,
    synced: CircleCheck,
    offline: CloudOff,
    refused: CloudAlert,
    attention: CloudAlert,
  };

  const { sync } = getApp();
  const { status, warning } = $derived(sync.overview);
  const Icon = $derived(warning ? CloudAlert : ICONS[status.state]);
</script>

<Icon
  size={16}
  strokeWidth={1.8}
  class={['mx-px shrink-0', Icon === CloudAlert && 'text-danger']}
/>

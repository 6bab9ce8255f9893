<script lang="ts">
  import Eye from '@lucide/svelte/icons/eye';
  import Unlink from '@lucide/svelte/icons/unlink';
  import Users from '@lucide/svelte/icons/users';
  import type { Share } from '../../../shared/notes/sync.js';

  const { share }: { share: Share | undefined } = $props();

  const { Icon, label } = $derived.by(() => {
    if (share?.state === 'ended') return { Icon: Unlink, label: 'No longer shared' };
    if (share?.isViewOnly) return { Icon: Eye, label: 'Shared for viewing' };
    return { Icon: Users, label: 'Shared' };
  });
</script>

{#if share && share.state !== 'private'}
  <span role="img" aria-label={label} title={label} class="shrink-0 text-muted">
    <Icon size={13} />
  </span>
{/if}

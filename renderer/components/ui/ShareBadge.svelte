<script lang="ts">
  import Unlink from '@lucide/svelte/icons/unlink';
  import Users from '@lucide/svelte/icons/users';
  import type { Share } from '../../../shared/notes/sync.js';

  const { share }: { share: Share | undefined } = $props();

  const label = $derived(share?.state === 'ended' ? 'No longer shared' : 'Shared');
</script>

{#if share && share.state !== 'private'}
  {@const Icon = share.state === 'ended' ? Unlink : Users}
  <span role="img" aria-label={label} title={label} class="shrink-0 text-muted">
    <Icon size={13} />
  </span>
{/if}

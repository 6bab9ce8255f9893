<!-- The people in a share, or with no share, one's own devices. -->
<script lang="ts">
  import Laptop from '@lucide/svelte/icons/laptop';
  import User from '@lucide/svelte/icons/user';
  import { UNNAMED } from '../../../shared/notes/sync-text.js';
  import type { Member } from '../../../shared/notes/sync.js';
  import type { SpaceId } from '../../../shared/notes/workspace.js';
  import { formatDay } from '../../format.js';
  import { getApp } from '../../state/app.js';

  const REFRESH_MS = 1500;

  const { shareId }: { shareId?: SpaceId } = $props();

  const { host } = getApp();
  const Icon = $derived(shareId ? User : Laptop);
  let members = $state.raw<Member[]>([]);

  $effect(() => {
    const input = shareId ? { id: shareId } : {};
    async function refresh() {
      // The share may have been left on another device meanwhile.
      members = await host.request('listMembers', input).catch(() => []);
    }
    void refresh();
    const timer = setInterval(refresh, REFRESH_MS);
    return () => clearInterval(timer);
  });

  function describe({ isSelf, isViewer, needsNewLink, seenAt }: Member) {
    if (isSelf) return shareId ? 'You' : 'This device';
    const seen = `Last seen ${formatDay(seenAt, Date.now())}`;
    if (isViewer) return `Can view · ${seen}`;
    return needsNewLink ? `Cut off · ${seen}` : seen;
  }
</script>

{#if members.length > 0}
  <ul aria-label={shareId ? 'People' : 'Devices'} class="mt-2">
    {#each members as member, index (index)}
      <li class="flex h-7 items-center gap-2">
        <Icon size={15} strokeWidth={1.8} class="shrink-0 text-muted" />
        <bdi class="truncate">{member.name || UNNAMED}</bdi>
        <span class="ms-auto shrink-0 text-muted">{describe(member)}</span>
      </li>
    {/each}
  </ul>
{/if}

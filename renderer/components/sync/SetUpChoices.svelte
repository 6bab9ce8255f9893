<script lang="ts">
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import CloudUpload from '@lucide/svelte/icons/cloud-upload';
  import Laptop from '@lucide/svelte/icons/laptop';
  import Users from '@lucide/svelte/icons/users';
  import { getApp } from '../../state/app.js';
  import type { Overlay } from '../../state/overlays.svelte.js';

  const CHOICES = [
    {
      icon: CloudUpload,
      title: 'Start syncing',
      detail: 'This is the first device that I sync.',
      overlay: { kind: 'setUp', step: 'relay' },
    },
    {
      icon: Laptop,
      title: 'Add this device to my notes',
      detail: 'I have another device, or a recovery key.',
      overlay: { kind: 'join', purpose: 'device' },
    },
    {
      icon: Users,
      title: 'Open something shared with me',
      detail: 'Someone has sent me a link to a folder or a note.',
      overlay: { kind: 'join', purpose: 'share' },
    },
  ] as const;

  const { returnTo }: { returnTo?: Overlay } = $props();

  const { overlays } = getApp();
</script>

<div class="flex flex-col gap-2">
  {#each CHOICES as choice (choice.title)}
    <button
      class="flex items-center gap-3 rounded-lg bg-hover p-3 text-start hover:bg-quiet-selection"
      onclick={() => overlays.open({ ...choice.overlay, returnTo })}
    >
      <choice.icon size={20} strokeWidth={1.7} class="shrink-0 text-accent" />
      <span class="flex-1">
        <span class="block font-medium">{choice.title}</span>
        <span class="block text-muted">{choice.detail}</span>
      </span>
      <ChevronRight size={16} class="shrink-0 text-muted" />
    </button>
  {/each}
</div>

<script lang="ts">
  import { Tabs } from 'bits-ui';
  import { getApp } from '../../state/app.js';
  import type { OverlayOf } from '../../state/overlays.svelte.js';
  import BrowserSettings from '../browser/BrowserSettings.svelte';
  import MirrorSettings from '../files/MirrorSettings.svelte';
  import SyncSettings from '../sync/SyncSettings.svelte';
  import Modal from './Modal.svelte';
  import ReadingSettings from './ReadingSettings.svelte';
  import WritingSettings from './WritingSettings.svelte';

  const { host } = getApp();

  const TABS = [
    ['General', WritingSettings],
    ['Sync', SyncSettings],
    ['Search', ReadingSettings],
    host.browser
      ? (['This Browser', BrowserSettings] as const)
      : (['Markdown Folder', MirrorSettings] as const),
  ] as const;

  const { overlay }: { overlay: OverlayOf<'settings'> } = $props();
</script>

<Modal title="Settings">
  <Tabs.Root value={overlay.tab}>
    <Tabs.List
      class="mb-4 flex gap-5 border-b border-quiet-selection phone:justify-between phone:gap-2 phone:text-sm"
    >
      {#each TABS as [name] (name)}
        <Tabs.Trigger
          value={name}
          class="-mb-px shrink-0 border-b-2 border-[transparent] pb-2 font-medium text-muted outline-offset-2 aria-selected:border-accent aria-selected:text-ink pointer-coarse:min-h-11 pointer-coarse:min-w-11 pointer-coarse:pb-0"
        >
          {name}
        </Tabs.Trigger>
      {/each}
    </Tabs.List>
    {#each TABS as [name, Page] (name)}
      <Tabs.Content value={name} tabindex={-1} class="outline-none"><Page /></Tabs.Content>
    {/each}
  </Tabs.Root>
</Modal>

<script lang="ts">
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import FileText from '@lucide/svelte/icons/file-text';
  import Search from '@lucide/svelte/icons/search';
  import { Command, Dialog } from 'bits-ui';
  import { untrack } from 'svelte';
  import { MAX_SEARCH_LENGTH } from '../../../shared/notes/limits.js';
  import { getApp } from '../../state/app.js';
  import type { OverlayOf } from '../../state/overlays.svelte.js';
  import Highlights from '../ui/Highlights.svelte';
  import ScopeIcon from '../ui/ScopeIcon.svelte';
  import { tooltipIfCut } from '../ui/tooltip.js';
  import { contentProps, focusNow, rootProps } from './layer.js';
  import { paletteGroups, type PaletteGroup } from './palette-entries.js';

  const { overlay }: { overlay: OverlayOf<'palette'> } = $props();

  const app = getApp();
  const { host, overlays } = app;
  let search = $state('');
  let groups = $state.raw<PaletteGroup[]>();
  let selectedKey = $state('');
  let updating: Promise<void> = Promise.resolve();

  async function findNotes(typed: string) {
    if (overlay.mode === 'move') return [];
    if (typed.trim() === '') return untrack(app.recentNotes.list);
    const query = { scope: 'all', sort: 'edited', search: typed } as const;
    const { notes } = await host.request('listNotes', { query, offset: 0, limit: 8 });
    return notes;
  }

  async function update(typed: string) {
    const notes = await findNotes(typed);
    if (typed !== search) return;
    groups = paletteGroups(app, { mode: overlay.mode, search, notes });
    selectedKey = groups[0]?.entries[0]?.key ?? '';
  }

  $effect(() => {
    updating = update(search);
  });

  /** Enter waits for the results of what was typed, however quickly it follows. */
  async function onKey(event: KeyboardEvent) {
    if (event.key !== 'Enter' || event.isComposing) return;
    event.preventDefault();
    event.stopPropagation();
    await updating;
    const entry = groups?.flatMap(({ entries }) => entries).find(({ key }) => key === selectedKey);
    if (entry) await overlays.close(entry.run);
  }
</script>

<Dialog.Root {...rootProps(overlays)}>
  <Dialog.Overlay class="fixed inset-0 z-40 bg-scrim" />
  <Dialog.Content
    {...contentProps}
    onOpenAutoFocus={(event) => event.preventDefault()}
    aria-label={overlay.mode === 'move' ? 'Move to a folder' : 'Command palette'}
    class="raised fixed inset-x-0 top-[14%] mx-auto w-140 max-w-[calc(100vw-2rem)] overflow-hidden phone:top-2"
  >
    <Command.Root
      label="Find"
      shouldFilter={false}
      vimBindings={false}
      loop
      bind:value={selectedKey}
    >
      <div class="flex h-12 items-center gap-2.5 border-b border-quiet-selection px-4">
        <Search size={16} class="text-muted" />
        <Command.Input
          bind:value={search}
          maxlength={MAX_SEARCH_LENGTH}
          placeholder={overlay.mode === 'move'
            ? 'Move to which folder?'
            : 'Go to a note or folder, or run a command'}
          dir="auto"
          class="h-full min-w-0 flex-1 text-[15px] outline-none pointer-coarse:text-base"
          onkeydown={onKey}
          {@attach focusNow}
        />
      </div>
      <Command.List
        aria-label="Results"
        tabindex={0}
        class="max-h-[min(23rem,62vh)] scroll-py-8 overflow-y-auto px-1.5 pb-1.5"
      >
        <Command.Viewport>
          {#each groups ?? [] as { heading, entries } (heading)}
            <Command.Group value={heading}>
              <Command.GroupHeading class="px-2.5 pt-2.5 pb-1 text-xs font-semibold text-muted">
                {heading}
              </Command.GroupHeading>
              <Command.GroupItems>
                {#each entries as { key, kind, runs, detail, hint, emoji, run } (key)}
                  <Command.Item
                    value={key}
                    class="menu-item h-8.5 gap-2.5 px-2.5 pointer-coarse:h-11"
                    onSelect={() => overlays.close(run)}
                  >
                    {#if kind === 'folder'}
                      <ScopeIcon scope={key} {emoji} />
                    {:else}
                      {@const Icon = kind === 'note' ? FileText : ChevronRight}
                      <Icon size={16} strokeWidth={1.8} class="mx-px shrink-0 text-muted" />
                    {/if}
                    <span dir="auto" class="max-w-[70%] shrink-0 truncate" {@attach tooltipIfCut}>
                      <Highlights {runs} />
                    </span>
                    <span dir="auto" class="flex-1 truncate text-left text-xs text-muted">
                      <Highlights runs={detail ?? []} />
                    </span>
                    {#if hint && !app.layout.isTouch}<span class="text-xs text-muted">
                        {hint}
                      </span>{/if}
                  </Command.Item>
                {/each}
              </Command.GroupItems>
            </Command.Group>
          {/each}
        </Command.Viewport>
      </Command.List>
      {#if groups?.length === 0}
        <p role="status" class="px-4 pt-6 pb-7 text-center text-muted">
          Nothing matches. Try fewer letters.
        </p>
      {/if}
    </Command.Root>
  </Dialog.Content>
</Dialog.Root>

<script lang="ts">
  import { RadioGroup } from 'bits-ui';
  import { untrack } from 'svelte';
  import type { Changes, Version, VersionReason } from '../../../shared/notes/versions.js';
  import { formatShortTime } from '../../format.js';
  import { getApp } from '../../state/app.js';
  import type { OverlayOf } from '../../state/overlays.svelte.js';
  import Modal from '../overlays/Modal.svelte';
  import VersionView from './VersionView.svelte';

  const REASONS = {
    edit: 'While editing',
    deletion: 'Before a deletion',
    conversion: 'Before a change of kind',
    merge: 'Before others’ changes',
    overwrite: 'Before words were replaced',
    restore: 'Before a restore',
  } satisfies Record<VersionReason, string>;

  const { overlay }: { overlay: OverlayOf<'history'> } = $props();

  const { host, notes, listUndo, overlays, sync } = getApp();
  const { id, deletedAt, isLocked, spaceId } = untrack(() => overlay.note);
  let versions = $state.raw<Version[]>();
  let chosen = $state('');
  let shown = $state.raw<{ versionId: number; doc: unknown; changes: Changes }>();
  let showsChanges = $state(false);

  void host.request('listVersions', { id }).then((listed) => {
    versions = listed;
    chosen = String(listed[0]?.id ?? '');
  });

  $effect(() => {
    const versionId = Number(chosen);
    if (!versionId) return;
    void host.request('readVersion', { id, versionId }).then((version) => {
      if (versionId === Number(chosen)) shown = { ...version, versionId };
    });
  });

  async function restore(versionId: number) {
    const replaced = await host.request('restoreVersion', { id, versionId });
    const undo =
      replaced === null
        ? undefined
        : () => host.request('restoreVersion', { id, versionId: replaced });
    listUndo.clear();
    overlays.toast({ message: 'Version restored', undo });
  }
</script>

<Modal title="Version History" isWide={Boolean(versions?.length)}>
  {#if versions?.length === 0}
    <p class="text-muted">
      No earlier versions yet. Russet keeps one every ten minutes while a note changes, and before
      any large deletion or merge.
    </p>
  {:else if versions}
    <div class="flex h-[min(28rem,62vh)] gap-4 phone:flex-col phone:gap-2">
      <RadioGroup.Root
        aria-label="Versions"
        bind:value={chosen}
        class="-ml-1 w-48 shrink-0 overflow-y-auto phone:max-h-32 phone:w-auto"
      >
        {#each versions as version, at (version.id)}
          <RadioGroup.Item
            value={String(version.id)}
            class="block w-full rounded-lg px-2.5 py-1.5 text-left hover:bg-hover aria-checked:bg-selection"
            {@attach (item) => {
              if (at === 0) item.focus();
            }}
          >
            <span class="block font-medium">{formatShortTime(version.time)}</span>
            <span class="block text-xs text-muted">{REASONS[version.reason]}</span>
          </RadioGroup.Item>
        {/each}
      </RadioGroup.Root>
      <div class="flex min-h-0 min-w-0 flex-1 flex-col">
        {#if shown}<VersionView doc={shown.doc} changes={shown.changes} {showsChanges} />{/if}
      </div>
    </div>
    <div class="mt-4 flex flex-wrap items-center gap-2">
      <label class="flex flex-1 items-center gap-2 whitespace-nowrap">
        <input type="checkbox" class="accent-accent" bind:checked={showsChanges} />
        Show what has changed since
      </label>
      {#if shown}
        {@const { versionId } = shown}
        <button
          class="button"
          disabled={isLocked}
          onclick={() =>
            overlays.close(async () =>
              notes.show(await host.request('copyVersion', { id, versionId })),
            )}
        >
          Copy to New Note
        </button>
        <button
          class="button button-primary"
          disabled={deletedAt !== null || sync.isViewOnly(spaceId)}
          onclick={() => overlays.close(() => restore(versionId))}
        >
          Restore
        </button>
      {/if}
    </div>
  {/if}
</Modal>

<script lang="ts">
  import { describeCutOff } from '../../../shared/notes/sync-text.js';
  import type { CutOffReport } from '../../../shared/notes/sync.js';
  import { getApp } from '../../state/app.js';
  import { focusNow } from '../overlays/layer.js';
  import Modal from '../overlays/Modal.svelte';
  import DeviceLink from './DeviceLink.svelte';
  import Problem from './Problem.svelte';
  import { createTask } from './task.svelte.js';

  const { host, overlays, sync } = getApp();
  const task = createTask();
  let report = $state.raw<CutOffReport>();

  const cutOff = () =>
    task.run(async () => {
      report = await host.request('cutOffDevices', {});
      await sync.refresh();
    });
</script>

<Modal title={report ? 'The Lost Device Is Cut Off' : 'Cut Off a Lost Device?'}>
  {#if report}
    <ol class="flex list-decimal flex-col gap-1.5 ps-5 wrap-anywhere select-text">
      {#each describeCutOff(report) as step (step)}<li>{step}</li>{/each}
    </ol>
    <DeviceLink link={report.link} />
    <div class="mt-4 flex justify-end border-t border-quiet-selection pt-4">
      <button class="button" onclick={() => overlays.open({ kind: 'recoveryKey' })}>
        Show New Recovery Key
      </button>
    </div>
  {:else}
    <p class="text-muted">
      Russet replaces your key, so the lost device gets nothing that you write from now on. It keeps
      the notes that it already has.
    </p>
    <p class="mt-2 text-muted">
      Your other devices and your guests then need new links, and your recovery key changes. Nobody
      loses what they wrote.
    </p>
    <Problem message={task.error} />
    <div class="mt-5 flex justify-end gap-2">
      <button class="button" onclick={() => overlays.close()} {@attach focusNow}>Cancel</button>
      <button class="button button-primary bg-danger" onclick={cutOff}>
        {task.isBusy ? 'Cutting Off…' : 'Cut Off'}
      </button>
    </div>
  {/if}
</Modal>

<script lang="ts">
  import { describeRecoveryKey, RECOVERY_KEY_WARNING } from '../../../shared/notes/sync-text.js';
  import { printOnly } from '../../printing.js';
  import { getApp } from '../../state/app.js';
  import type { OverlayOf } from '../../state/overlays.svelte.js';
  import { focusNow } from '../overlays/layer.js';
  import Modal from '../overlays/Modal.svelte';
  import Problem from './Problem.svelte';
  import { createTask } from './task.svelte.js';

  const { overlay }: { overlay: OverlayOf<'recoveryKey'> } = $props();

  const { host, overlays, sync } = getApp();
  const task = createTask();
  let key = $state('');
  let result = $state('');

  void task.run(async () => {
    key = await host.request('getRecoveryKey', {});
  });

  const save = () =>
    task.run(async () => {
      const isSaved = await host.request('saveRecoveryKey', {});
      if (isSaved) result = 'Saved.';
    });

  const copy = () =>
    task.run(async () => {
      await host.request('copyText', { text: key });
      result = 'Copied.';
    });

  function print() {
    const content = document.createElement('div');
    content.className = 'print-plain';
    content.textContent = describeRecoveryKey(key);
    const page = { content, title: 'Russet recovery key' };
    return task.run(() => printOnly(page, () => host.request('print', {})));
  }
</script>

<Modal title="Your Recovery Key">
  <p class="text-muted">
    If you lose this device, this key brings your notes back on a new one. There is no account, so
    nobody can reset it for you.
  </p>
  <p
    role="group"
    aria-label="Recovery key"
    class="mt-3 grid min-h-24 grid-cols-5 gap-y-1.5 rounded-lg bg-hover p-3 text-center font-mono select-text phone:grid-cols-4"
  >
    {#each key.split('-') as group, index (index)}<span>{group}</span>{/each}
  </p>
  <p class="mt-3 text-muted">{RECOVERY_KEY_WARNING}</p>
  {#if sync.overview.isHosting}
    <p class="mt-2 text-muted">
      This computer is also your relay, and the key restores notes only from a relay. So keep a
      second device, or a backup too.
    </p>
  {/if}
  <Problem message={task.error} />
  <div class="mt-5 flex flex-wrap items-center gap-2">
    <button class="button" disabled={!key} onclick={save}>Save…</button>
    <button class="button" disabled={!key} onclick={print}>Print…</button>
    <button class="button" disabled={!key} onclick={copy}>Copy</button>
    <p role="status" class="flex-1 text-muted">{result}</p>
    <button
      class="button button-primary"
      onclick={() => (overlay.returnTo ? overlays.open(overlay.returnTo) : overlays.close())}
      {@attach focusNow}
    >
      Done
    </button>
  </div>
</Modal>

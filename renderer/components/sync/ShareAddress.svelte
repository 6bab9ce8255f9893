<!-- For a guest whose share has moved to another relay without word. -->
<script lang="ts">
  import type { Share } from '../../../shared/notes/sync.js';
  import { getApp } from '../../state/app.js';
  import { focusNow } from '../overlays/layer.js';
  import Problem from './Problem.svelte';
  import { createTask } from './task.svelte.js';

  const { share, onDone }: { share: Share; onDone: () => void } = $props();

  const { host, sync } = getApp();
  const task = createTask();
  let url = $state('');

  function change(event: SubmitEvent) {
    event.preventDefault();
    void task.run(async () => {
      await host.request('setShareRelay', { id: share.id, url });
      await sync.refresh();
      onDone();
    });
  }
</script>

<form onsubmit={change} oninput={task.clear}>
  <p class="wrap-anywhere text-muted">
    This syncs through {share.relay}. If its owner has given you a new address, enter it here. What
    you wrote meanwhile is kept.
  </p>
  <input
    aria-label="New address"
    class="field mt-3 w-full"
    placeholder="wss://relay.example.com"
    spellcheck="false"
    maxlength="500"
    bind:value={url}
    {@attach focusNow}
  />
  <Problem message={task.error} />
  <div class="mt-5 flex justify-end gap-2">
    <button type="button" class="button" onclick={onDone}>Cancel</button>
    <button class="button button-primary" disabled={!url.trim()}>Change Address</button>
  </div>
</form>

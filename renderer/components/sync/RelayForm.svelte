<script lang="ts">
  import { getApp } from '../../state/app.js';
  import Problem from './Problem.svelte';
  import { createTask } from './task.svelte.js';

  const { onConnected, onCancel }: { onConnected: () => void; onCancel?: () => void } = $props();

  const { host, sync } = getApp();
  const task = createTask();
  const ownServer = host.browser?.clientUrl.replace(/^http/, 'ws').replace(/\/$/, '') ?? '';
  const relay = $state({
    url: sync.overview.isHosting ? '' : (sync.overview.relay ?? ownServer),
    token: '',
  });
  let isTested = $state(false);

  const statusText = $derived.by(() => {
    if (task.isBusy) return 'Connecting…';
    return isTested ? 'The connection works.' : '';
  });

  function forgetResult() {
    isTested = false;
    task.clear();
  }

  const test = () =>
    task.run(async () => {
      isTested = false;
      await host.request('testRelay', { ...relay });
      isTested = true;
    });

  function connect(event: SubmitEvent) {
    event.preventDefault();
    void task.run(async () => {
      await host.request('setRelay', { ...relay });
      await sync.refresh();
      onConnected();
    });
  }
</script>

<form onsubmit={connect} oninput={forgetResult}>
  <div class="form-grid">
    <label for="relay-address">Relay address</label>
    <input
      id="relay-address"
      class="field"
      placeholder="wss://relay.example.com"
      spellcheck="false"
      autocapitalize="off"
      maxlength="500"
      bind:value={relay.url}
    />
    <label for="relay-token">Access token</label>
    <input
      id="relay-token"
      type="password"
      class="field"
      maxlength="500"
      bind:value={relay.token}
    />
  </div>
  {#if sync.overview.relay}
    <p class="mt-2.5 text-muted">
      {sync.overview.isHosting
        ? 'Devices and guests that are connected now will follow. The others will need the new address.'
        : 'Your other devices and your guests will follow, as long as they can reach the old relay.'}
      A relay that has your notes already needs no token.
    </p>
  {/if}
  <Problem message={task.error} />
  <div class="mt-3 flex flex-wrap items-center justify-end gap-2">
    <p role="status" class="flex-1 text-muted">
      {statusText}
    </p>
    {#if onCancel}<button type="button" class="button" onclick={onCancel}>Cancel</button>{/if}
    <button type="button" class="button" disabled={!relay.url.trim()} onclick={test}>
      Test Connection
    </button>
    <button class="button button-primary" disabled={!relay.url.trim()}>Connect</button>
  </div>
</form>

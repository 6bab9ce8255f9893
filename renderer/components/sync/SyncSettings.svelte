<script lang="ts">
  import { describeStatus, describeUntoldRelay } from '../../../shared/notes/sync-text.js';
  import { getApp } from '../../state/app.js';
  import HostOption from './HostOption.svelte';
  import Members from './Members.svelte';
  import Option from './Option.svelte';
  import Problem from './Problem.svelte';
  import RelayForm from './RelayForm.svelte';
  import SetUpChoices from './SetUpChoices.svelte';
  import StatusIcon from './StatusIcon.svelte';
  import { createTask } from './task.svelte.js';

  const HERE = { kind: 'settings', tab: 'Sync' } as const;

  const { host, overlays, sync } = getApp();
  const task = createTask();
  const { status, warning, relay, isHosting, blocker, untoldRelay } = $derived(sync.overview);
  const reason = $derived('reason' in status ? status.reason : '');
  const isOn = $derived(relay !== null || isHosting);
  const canRetry = $derived(status.state === 'offline' || status.state === 'refused');
  const hasEndedShare = $derived(sync.overview.shares.some(({ state }) => state === 'ended'));
  let isChanging = $state(false);

  const act = (name: 'turnSyncOff' | 'syncNow') =>
    task.run(() => host.request(name, {}).finally(sync.refresh));

  function stopChanging() {
    isChanging = false;
  }
</script>

{#if status.state !== 'off'}
  <div class="mb-3 rounded-lg bg-hover p-3">
    <div class="flex flex-wrap items-center gap-2">
      <StatusIcon />
      <p role="status" class="flex-1 font-medium phone:basis-4/5">{describeStatus(status)}</p>
      {#if canRetry}
        <button class="button" onclick={() => act('syncNow')}>Try Again</button>
      {/if}
      {#if isOn && !isChanging}
        <button class="button" onclick={() => (isChanging = true)}>Change…</button>
      {/if}
      {#if isOn || status.state === 'refused'}
        <button class="button" onclick={() => act('turnSyncOff')}>Turn Off</button>
      {/if}
    </div>
    <div class="mt-1.5 flex flex-col gap-1.5 wrap-anywhere text-muted select-text">
      {#if reason}<p class="text-ink">{reason}</p>{/if}
      {#if status.state === 'offline'}
        <p>You can go on writing. It is saved here, and syncs when the relay is back.</p>
      {/if}
      {#if blocker}
        <!-- The reason says all that is true of the relay. -->
      {:else if isHosting && relay}
        <p>
          This computer is the relay, at {relay}, while Russet is open. Anyone on your network can
          reach it, and only those with a link get in.
        </p>
      {:else if relay}
        <p>Your notes sync through {relay}, which cannot read them.</p>
      {:else if !reason}
        <p>Only what others have shared with you is syncing.</p>
      {/if}
      {#if untoldRelay}<p>{describeUntoldRelay(untoldRelay)}</p>{/if}
    </div>
    <Problem message={warning === reason ? null : warning} />
    <Problem message={reason && task.error.includes(reason) ? null : task.error} />
  </div>
{:else}
  <p class="mb-3 text-muted">
    Keep your devices in step and write with others, through a relay that cannot read your notes.
  </p>
{/if}

{#if hasEndedShare && !isChanging}
  <Option
    title="Were you sent a new link?"
    detail="If not, you can leave it under Share, in its menu."
    action="Rejoin…"
    onclick={() => overlays.open({ kind: 'join', purpose: 'share' })}
  />
{/if}
{#if !isOn}
  <SetUpChoices returnTo={HERE} />
{:else if isChanging}
  <RelayForm onConnected={stopChanging} onCancel={stopChanging} />
  {#if !isHosting}<HostOption title="Or host one here" onStarted={stopChanging} />{/if}
{:else}
  {#if blocker}
    <Option
      title="Join your other devices again"
      detail="On one of them, choose Add a Device, and bring its link here."
      action="Join by Link…"
      onclick={() => overlays.open({ kind: 'join', purpose: 'device', returnTo: HERE })}
    />
  {:else}
    <Option
      title="Your devices"
      detail="Each has all your notes and shared folders."
      action="Add a Device…"
      onclick={() => overlays.open({ kind: 'addDevice' })}
    />
    <Members />
    <Option
      title="Recovery key"
      detail="It restores your notes on a new device."
      action="Show Key…"
      onclick={() => overlays.open({ kind: 'recoveryKey', returnTo: HERE })}
    />
  {/if}
  {#if blocker === 'copied-folder'}
    <HostOption title="Does this computer replace the other?" onStarted={stopChanging} />
  {:else}
    <Option
      title={blocker ? 'Was that not you?' : 'Lost a device?'}
      detail={blocker
        ? 'If a thief has cut you off, cut them off in turn.'
        : 'Stop it from getting any more of your notes.'}
      action="Cut Off…"
      onclick={() => overlays.open({ kind: 'cutOff' })}
    />
  {/if}
{/if}

<script lang="ts">
  import { describeStatus, LINK_WARNING } from '../../../shared/notes/sync-text.js';
  import { getApp } from '../../state/app.js';
  import LinkField from './LinkField.svelte';
  import Problem from './Problem.svelte';
  import RelayForm from './RelayForm.svelte';
  import StatusIcon from './StatusIcon.svelte';
  import { createTask } from './task.svelte.js';

  const { host, overlays, sync } = getApp();
  const task = createTask();
  const { status, warning, relay, isHosting } = $derived(sync.overview);
  const isOn = $derived(relay !== null || isHosting);
  let isChanging = $state(false);
  let deviceLink = $state('');

  const act = (name: 'startHosting' | 'turnSyncOff' | 'syncNow') =>
    task.run(async () => {
      deviceLink = '';
      await host.request(name, {}).finally(sync.refresh);
    });
</script>

{#snippet option(title: string, detail: string, action: string, run: () => unknown)}
  <div class="mt-4 flex items-center gap-4 border-t border-quiet-selection pt-4">
    <div class="flex-1">
      <h3 class="font-medium">{title}</h3>
      <p class="text-muted">{detail}</p>
    </div>
    <button class="button" onclick={run}>{action}</button>
  </div>
{/snippet}

{#if status.state !== 'off'}
  <div class="mb-3 rounded-lg bg-hover p-3">
    <div class="flex items-center gap-2">
      <StatusIcon />
      <p role="status" class="flex-1 font-medium">{describeStatus(status)}</p>
      {#if 'reason' in status}<button class="button" onclick={() => act('syncNow')}>
          Try Again
        </button>{/if}
      {#if isOn && !isHosting && !isChanging}<button
          class="button"
          onclick={() => (isChanging = true)}
        >
          Change…
        </button>{/if}
      {#if isOn || status.state === 'refused'}<button
          class="button"
          onclick={() => act('turnSyncOff')}
        >
          Turn Off
        </button>{/if}
    </div>
    <p class="mt-1.5 wrap-anywhere text-muted select-text">
      {'reason' in status ? status.reason : ''}
      {#if isHosting && relay}
        This computer is the relay, at {relay}, while Russet is open. Anyone on your network can
        reach it, and only those with a link get in.
      {:else if relay}
        Your notes sync through {relay}, which cannot read them.
      {:else if status.state !== 'refused'}
        Only what others have shared with you is syncing.
      {/if}
    </p>
    <Problem message={warning} />
  </div>
{:else}
  <p class="mb-3 text-muted">
    Keep your devices in step and write with others, through a relay that cannot read your notes.
  </p>
{/if}

{#if !isOn || isChanging}<RelayForm
    onConnected={() => ((isChanging = false), (deviceLink = ''))}
  />{/if}

{#if !isOn}
  {@render option(
    'No relay? Host one here',
    'It runs while Russet is open. Anyone on your network can reach it, and only those with a link get in.',
    'Host on This Computer',
    () => act('startHosting'),
  )}
{:else}
  {@render option(
    'Your other devices',
    'A link brings them all your notes and shared folders.',
    'Add a Device',
    () => task.run(async () => (deviceLink = await host.request('inviteDevice', {}))),
  )}
  {#if deviceLink}
    <LinkField link={deviceLink} />
    <p class="mt-2 text-muted">
      On the other device, choose File, Join by Link. {LINK_WARNING.device}
    </p>
  {/if}
{/if}
<Problem message={'reason' in status && task.error.includes(status.reason) ? null : task.error} />
{@render option(
  'Have a link?',
  'From another of your devices, or from someone who is sharing.',
  'Join by Link…',
  () => overlays.open({ kind: 'join' }),
)}

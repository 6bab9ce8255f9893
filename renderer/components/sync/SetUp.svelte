<script lang="ts">
  import { NEW_NOTES_WARNING } from '../../../shared/notes/sync-text.js';
  import { getApp } from '../../state/app.js';
  import type { OverlayOf } from '../../state/overlays.svelte.js';
  import Modal from '../overlays/Modal.svelte';
  import HostOption from './HostOption.svelte';
  import NameField from './NameField.svelte';
  import RelayForm from './RelayForm.svelte';
  import SetUpChoices from './SetUpChoices.svelte';

  const { overlay }: { overlay: OverlayOf<'setUp'> } = $props();

  const { overlays } = getApp();

  const offerRecoveryKey = () => overlays.open({ kind: 'recoveryKey', returnTo: overlay.returnTo });
</script>

{#if overlay.step === 'choose'}
  <Modal title="Set Up Sync">
    <p class="mb-3 text-muted">What would you like to do?</p>
    <SetUpChoices returnTo={overlay.returnTo} />
  </Modal>
{:else}
  <Modal title="Start Syncing">
    <p class="text-muted">
      Your notes will go through a relay: a small server that stores them, and cannot read them.
    </p>
    <p class="mt-2 mb-4 text-muted">
      {NEW_NOTES_WARNING}
      <button
        class="text-accent underline underline-offset-2"
        onclick={() =>
          overlays.open({ kind: 'join', purpose: 'device', returnTo: overlay.returnTo })}
      >
        Get those instead
      </button>
    </p>
    <div class="mb-3"><NameField /></div>
    <RelayForm onConnected={offerRecoveryKey} />
    <HostOption title="No relay? Host one here" onStarted={offerRecoveryKey} />
  </Modal>
{/if}

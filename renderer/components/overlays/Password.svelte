<script lang="ts">
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert';
  import { onMount } from 'svelte';
  import { MIN_PASSWORD_LENGTH } from '../../../shared/notes/limits.js';
  import { NO_RESET, PASSWORDS_DIFFER, WRONG_PASSWORD } from '../../../shared/notes/lock-text.js';
  import { getApp } from '../../state/app.js';
  import type { OverlayOf } from '../../state/overlays.svelte.js';
  import Problem from '../sync/Problem.svelte';
  import { createTask } from '../sync/task.svelte.js';
  import { focusNow } from './layer.js';
  import Modal from './Modal.svelte';

  const WORDING = {
    firstLock: {
      title: 'Lock This Note',
      detail:
        'Choose one password for all the notes that you lock, on all your devices. A locked note’s title stays in the list.',
      action: 'Lock',
    },
    lock: {
      title: 'Lock This Note',
      detail: 'Enter your password for locked notes. The note’s title stays in the list.',
      action: 'Lock',
    },
    remove: {
      title: 'Remove the Lock',
      detail: 'The note will open without a password, on all your devices.',
      action: 'Remove Lock',
    },
    change: {
      title: 'Change the Password',
      detail: 'The new password opens all your locked notes, on all your devices.',
      action: 'Change Password',
    },
  };

  const { overlay }: { overlay: OverlayOf<'password'> } = $props();

  const { locks, overlays } = getApp();
  const task = createTask();
  const wording = $derived(WORDING[overlay.purpose]);
  const asksCurrent = $derived(overlay.purpose !== 'firstLock');
  const asksNext = $derived(overlay.purpose === 'firstLock' || overlay.purpose === 'change');
  let current = $state('');
  let next = $state('');
  let repeated = $state('');
  const fields: Partial<Record<'current' | 'next' | 'repeated', HTMLInputElement>> = $state({});

  function fieldAtFault(error: string) {
    if (error === PASSWORDS_DIFFER) return fields.repeated;
    return error === WRONG_PASSWORD || !asksNext ? fields.current : fields.next;
  }

  async function submit(event: SubmitEvent) {
    event.preventDefault();
    await task.run(async () => {
      if (next !== repeated) throw new Error(PASSWORDS_DIFFER);
      await overlay.run({ current, next });
      if (overlays.current === overlay) await overlays.close();
    });
    if (!task.error) return;
    const field = fieldAtFault(task.error);
    field?.focus();
    field?.select();
  }

  // A password must not wait in its field while the computer sleeps.
  onMount(() =>
    locks.onClose(() => {
      if (!task.isBusy) void overlays.close();
    }),
  );
</script>

<Modal title={wording.title}>
  <form onsubmit={submit} oninput={task.clear}>
    <p class="text-muted">{wording.detail}</p>
    <div class="form-grid mt-4 gap-x-4 min-[560px]:grid-cols-[auto_1fr]">
      {#if asksCurrent}
        <label for="current-password">{asksNext ? 'Current password' : 'Password'}</label>
        <input
          id="current-password"
          type="password"
          class="field"
          bind:this={fields.current}
          bind:value={current}
          {@attach focusNow}
        />
      {/if}
      {#if asksNext}
        <label for="next-password">{asksCurrent ? 'New password' : 'Password'}</label>
        <input
          id="next-password"
          type="password"
          class="field"
          placeholder="At least {MIN_PASSWORD_LENGTH} characters"
          bind:this={fields.next}
          bind:value={next}
          {@attach !asksCurrent && focusNow}
        />
        <label for="repeated-password">Once more</label>
        <input
          id="repeated-password"
          type="password"
          class="field"
          bind:this={fields.repeated}
          bind:value={repeated}
        />
      {/if}
    </div>
    {#if asksNext}
      <p class="mt-4 flex gap-2">
        <TriangleAlert size={15} class="mt-0.5 shrink-0 text-accent" />
        {NO_RESET}
      </p>
    {/if}
    <Problem message={task.error} />
    <div class="mt-5 flex justify-end gap-2">
      <button type="button" class="button" onclick={() => overlays.close()}>Cancel</button>
      <button class="button button-primary" aria-busy={task.isBusy}>{wording.action}</button>
    </div>
  </form>
</Modal>

<script lang="ts">
  import { getApp } from '../../state/app.js';
  import { focusNow } from '../overlays/layer.js';
  import Modal from '../overlays/Modal.svelte';
  import DeviceLink from './DeviceLink.svelte';
  import Problem from './Problem.svelte';
  import { createTask } from './task.svelte.js';

  const { host, overlays } = getApp();
  const task = createTask();
  let link = $state('');

  const showLink = () =>
    task.run(async () => {
      link = await host.request('inviteDevice', {});
    });
</script>

<Modal title="Add a Device of Your Own">
  {#if link}
    <DeviceLink {link} />
  {:else}
    <p class="text-muted">
      The link gives a device <strong class="font-medium text-ink">all of your notes</strong>, now
      and later.
    </p>
    <p class="mt-2 text-muted">
      To write with another person, don’t use this. Choose Share in a folder’s or a note’s menu.
    </p>
    <Problem message={task.error} />
    <div class="mt-5 flex justify-end gap-2">
      <button class="button" onclick={() => overlays.close()}>Cancel</button>
      <button class="button button-primary" onclick={showLink} {@attach focusNow}>
        It’s My Own Device
      </button>
    </div>
  {/if}
</Modal>

<script lang="ts">
  import { describePause } from '../../../shared/notes/mirror.js';
  import { getApp } from '../../state/app.js';
  import Banner from '../ui/Banner.svelte';
  import PauseChoices from './PauseChoices.svelte';

  const { commands, mirror } = getApp();
  const { status } = $derived(mirror);
</script>

{#if status.state === 'paused'}
  <Banner
    title="The Markdown folder is paused."
    detail="{describePause(status)} Your notes are safe."
  >
    <PauseChoices reason={status.reason} />
  </Banner>
{:else if status.state === 'failed'}
  <Banner title="The Markdown folder is not being updated." detail={status.reason}>
    <button class="button" onclick={() => commands.run('mirrorSettings')}>Settings…</button>
  </Banner>
{/if}

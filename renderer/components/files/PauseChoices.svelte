<script lang="ts">
  import type { PauseAnswer } from '../../../shared/notes/mirror.js';
  import { getApp } from '../../state/app.js';

  const { reason }: { reason: 'unavailable' | 'filesMissing' } = $props();

  const { host } = getApp();
  const resolve = (answer: PauseAnswer) => host.request('resolveMirrorPause', { answer });
</script>

<button class="button" onclick={() => resolve('restore')}>Write the Files Again</button>
{#if reason === 'filesMissing'}
  <button class="button" onclick={() => resolve('trash')}>Delete Their Notes</button>
{:else}
  <button class="button" onclick={() => host.request('stopMirror', {})}>Turn Off</button>
{/if}

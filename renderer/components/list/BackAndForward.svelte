<script lang="ts">
  import ChevronLeft from '@lucide/svelte/icons/chevron-left';
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import { getApp } from '../../state/app.js';
  import CommandButton from '../ui/CommandButton.svelte';

  const BY_MOUSE_BUTTON: Record<number, 'goBack' | 'goForward'> = { 3: 'goBack', 4: 'goForward' };

  const { commands, overlays } = getApp();

  function onMouseUp(event: MouseEvent) {
    const command = BY_MOUSE_BUTTON[event.button];
    if (!command) return;
    event.preventDefault();
    if (!overlays.current) commands.run(command);
  }
</script>

<svelte:window onmouseupcapture={onMouseUp} />

<!-- Both or neither, so that one does not move from under the pointer when the other appears. -->
{#if commands.isEnabled('goBack') || commands.isEnabled('goForward')}
  <div class="flex @max-[230px]:hidden">
    <CommandButton command="goBack" icon={ChevronLeft} class="w-6!" />
    <CommandButton command="goForward" icon={ChevronRight} class="w-6!" />
  </div>
{/if}

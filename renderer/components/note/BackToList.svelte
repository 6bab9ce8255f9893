<!-- The way back, where no list stands beside the note. -->
<script lang="ts">
  import ChevronLeft from '@lucide/svelte/icons/chevron-left';
  import PanelLeft from '@lucide/svelte/icons/panel-left';
  import { getApp } from '../../state/app.js';
  import BackAndForward from '../list/BackAndForward.svelte';
  import CommandButton from '../ui/CommandButton.svelte';

  const { isNoteWindow, layout } = getApp();
</script>

{#if isNoteWindow}
  <BackAndForward />
{:else if layout.isOnePane}
  <button
    class="icon-button text-accent"
    aria-label="Back to Notes"
    onclick={() => layout.focus('list')}
  >
    <ChevronLeft size={22} strokeWidth={1.8} />
  </button>
{:else if layout.isListHidden}
  <CommandButton command="toggleList" icon={PanelLeft} label="Show List" />
{/if}

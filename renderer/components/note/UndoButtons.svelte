<!-- A touch screen has no keys for these. -->
<script lang="ts">
  import Redo from '@lucide/svelte/icons/redo-2';
  import Undo from '@lucide/svelte/icons/undo-2';
  import { getApp } from '../../state/app.js';
  import CommandButton from '../ui/CommandButton.svelte';

  const { editor } = getApp();

  const keepFocus = (event: Event) => event.preventDefault();
</script>

<CommandButton
  command="undo"
  icon={Undo}
  disabled={!editor.status.canUndo}
  onmousedown={keepFocus}
/>
<CommandButton
  command="redo"
  icon={Redo}
  disabled={!editor.status.canRedo}
  onmousedown={keepFocus}
/>

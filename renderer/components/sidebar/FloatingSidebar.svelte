<!-- In a narrow window the sidebar lies over the list, so that the note keeps its width. -->
<script lang="ts">
  import { getApp } from '../../state/app.js';
  import Sidebar from './Sidebar.svelte';

  const { folderOperations, folders, layout, overlays } = getApp();
  let panel: HTMLElement;

  function onPointerDown({ target }: PointerEvent) {
    if (overlays.current || panel.contains(target as Node)) return;
    void folderOperations.finishNaming();
    layout.isSidebarVisible = false;
  }

  function onKey(event: KeyboardEvent) {
    if (event.key !== 'Escape' || event.isComposing || overlays.current || folders.naming) return;
    event.stopPropagation();
    if (panel.contains(document.activeElement)) layout.focus('list');
    else layout.isSidebarVisible = false;
  }
</script>

<svelte:window onpointerdowncapture={onPointerDown} onkeydowncapture={onKey} />

<div
  bind:this={panel}
  class="absolute inset-y-0 left-0 z-20 w-55 shadow-raised pointer-coarse:w-80 phone:w-full!"
>
  <Sidebar />
</div>

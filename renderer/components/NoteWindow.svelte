<!-- What a note's own window shows. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import { displayTitle } from '../format.js';
  import { getApp } from '../state/app.js';
  import NotePane from './note/NotePane.svelte';

  const { navigation, editor, host, locks, overlays } = getApp();
  const { selection } = navigation;

  const title = $derived(selection.note ? displayTitle(selection.note) : 'Russet');
  const canWrite = $derived(editor.canWrite);
  const asksForPassword = $derived(selection.note !== null && locks.needsPassword(selection.note));
  const hasOpened = $derived(
    editor.surface !== undefined || editor.problem !== undefined || asksForPassword,
  );

  // A restored note takes the focus back, as there is no list to hold it.
  $effect(() => {
    if (canWrite && document.activeElement === document.body) {
      untrack(() => {
        if (!overlays.current) editor.focus();
      });
    }
  });

  $effect(() => {
    if (hasOpened) void host.request('releaseKeys', {});
  });
</script>

<svelte:head><title>{title}</title></svelte:head>

<NotePane />

<!-- What a note's own window shows. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import { displayTitle } from '../format.js';
  import { getApp } from '../state/app.js';
  import NotePane from './note/NotePane.svelte';

  const { browser, editor, host, overlays } = getApp();
  const { selection } = browser;

  const title = $derived(selection.note ? displayTitle(selection.note) : 'Russet');
  const canEdit = $derived(editor.canEdit);
  const hasOpened = $derived(editor.current !== undefined || editor.problem !== undefined);

  // A restored note takes the focus back, as there is no list to hold it.
  $effect(() => {
    if (canEdit && document.activeElement === document.body) {
      untrack(() => overlays.current ?? editor.focus());
    }
  });

  $effect(() => {
    if (hasOpened) void host.request('releaseKeys', {});
  });
</script>

<svelte:head><title>{title}</title></svelte:head>

<NotePane />

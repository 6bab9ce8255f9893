<!-- What a note's own window shows. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import { displayTitle } from '../format.js';
  import { getApp } from '../state/app.js';
  import NotePane from './note/NotePane.svelte';

  const { navigation, editor, host, overlays } = getApp();
  const { selection } = navigation;

  const title = $derived(selection.note ? displayTitle(selection.note) : 'Russet');
  const canEditRichText = $derived(editor.canEditRichText);
  const hasOpened = $derived(editor.richText !== undefined || editor.problem !== undefined);

  // A restored note takes the focus back, as there is no list to hold it.
  $effect(() => {
    if (canEditRichText && document.activeElement === document.body) {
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

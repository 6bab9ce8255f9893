<!-- Unseen notices, one row for each kind. They stand below the note, so its text never shifts. -->
<script lang="ts">
  import { groupNotices } from '../../../shared/notes/notices.js';
  import { getApp } from '../../state/app.js';
  import NoticeRow from './NoticeRow.svelte';

  const { navigation, isNoteWindow, notices } = getApp();

  const shown = $derived(
    isNoteWindow
      ? notices.all.filter(({ noteId }) => noteId === navigation.selection.note?.id)
      : notices.all,
  );
  const groups = $derived(groupNotices(shown));
</script>

<div aria-live="polite" class="relative flex max-h-3/5 shrink-0 flex-col print:hidden">
  {#if groups.length > 0}
    <section
      aria-label="Notices"
      class="m-2.5 divide-y divide-line overflow-y-auto rounded-lg bg-sidebar"
    >
      {#each groups as group (group.kind)}
        <NoticeRow {group} />
      {/each}
    </section>
  {/if}
</div>

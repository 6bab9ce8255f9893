<!-- The editor's pane when it has no single note to show. -->
<script lang="ts">
  import Files from '@lucide/svelte/icons/files';
  import NotebookPen from '@lucide/svelte/icons/notebook-pen';
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert';
  import type { CommandId } from '../../../shared/commands.js';
  import { formatCount } from '../../format.js';
  import { getApp } from '../../state/app.js';
  import EmptyState from '../ui/EmptyState.svelte';

  const { navigation, commands, editor } = getApp();
  const { selection } = navigation;

  const actions = $derived<[CommandId, string][]>([
    ['pinNote', selection.note?.isPinned ? 'Unpin' : 'Pin'],
    ['restoreNote', 'Restore'],
    ['moveNote', 'Move to…'],
    ['deleteNote', navigation.scope === 'trash' ? 'Delete Permanently…' : 'Delete'],
  ]);
</script>

{#if selection.count > 1}
  <EmptyState
    icon={Files}
    title="{formatCount(selection.count, 'note')} selected"
    hint="Drag them to a folder, or choose what to do with them."
  >
    {#each actions.filter(([id]) => commands.isEnabled(id)) as [id, label] (id)}
      <button class="button" onclick={() => commands.run(id)}>{label}</button>
    {/each}
  </EmptyState>
{:else if editor.problem !== undefined}
  <EmptyState
    icon={TriangleAlert}
    title="This note could not be opened"
    hint="It has been left as it is. The cause: {editor.problem}"
  />
{:else}
  <EmptyState icon={NotebookPen} title="No note selected" hint="Your next note is a click away.">
    <button class="button button-primary" onclick={() => commands.run('newNote')}>
      Start Writing
    </button>
  </EmptyState>
{/if}

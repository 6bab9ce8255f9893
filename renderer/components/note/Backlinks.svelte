<script lang="ts">
  import type { NoteId } from '../../../shared/notes/workspace.js';
  import { displayTitle, formatCount } from '../../format.js';
  import { getApp } from '../../state/app.js';

  const FIRST_SHOWN = 8;
  const MORE_SHOWN = 100;

  const { id }: { id: NoteId } = $props();

  const { backlinks, links } = getApp();
  const found = $derived(backlinks.found);
  let expanded = $state.raw<{ id: NoteId; limit: number }>();
  // Unlike the prop, this changes only when the id does, so an edit does not rerun the effect.
  const noteId = $derived(id);
  const limit = $derived(expanded?.id === noteId ? expanded.limit : FIRST_SHOWN);

  $effect(() => backlinks.follow({ id: noteId, limit }));

  function showMore() {
    // This button may go, and the focus with it.
    links.backlinks?.querySelector<HTMLElement>('li:last-child button')?.focus();
    expanded = { id: noteId, limit: limit + MORE_SHOWN };
  }
</script>

{#if found?.id === noteId && found.total > 0}
  <nav aria-label="Backlinks" class="backlinks" bind:this={links.backlinks}>
    <div class="border-t border-line pt-3 text-ui">
      <h2 class="pb-1 text-xs font-medium text-muted">
        Linked from {formatCount(found.total, 'note')}
      </h2>
      <ul class="-mx-2">
        {#each found.notes as note (note.id)}
          <li>
            <button
              class="flex h-7.5 w-full items-center gap-2 rounded-md px-2 text-left hover:bg-hover"
              onclick={() => links.open(note.id, { linkTo: noteId })}
            >
              <span dir="auto" class="truncate font-medium">{displayTitle(note)}</span>
              <span dir="auto" class="flex-1 truncate text-muted" aria-hidden="true">
                {note.preview}
              </span>
            </button>
          </li>
        {/each}
      </ul>
      {#if found.total > found.notes.length}
        <button class="icon-button -mx-2 w-auto px-2" onclick={showMore}>Show More</button>
      {/if}
    </div>
  </nav>
{/if}

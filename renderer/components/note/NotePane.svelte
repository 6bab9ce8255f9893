<script lang="ts">
  import Ellipsis from '@lucide/svelte/icons/ellipsis';
  import { untrack } from 'svelte';
  import { formatCount, formatFullTime } from '../../format.js';
  import { getApp } from '../../state/app.js';
  import { noteMenu } from '../../state/menus.js';
  import MenuButton from '../ui/MenuButton.svelte';
  import FormatToolbar from './FormatToolbar.svelte';
  import NoNote from './NoNote.svelte';
  import ReadOnlyNotice from './ReadOnlyNotice.svelte';

  const app = getApp();
  const { browser, editor, layout, spellCheck } = app;
  const { selection } = browser;

  const note = $derived(selection.count === 1 ? selection.note : null);
  const noteId = $derived(note?.id ?? null);
  const isReadOnly = $derived(note !== null && note.deletedAt !== null);
  const isShown = $derived(note !== null && editor.problem === undefined);
  let width = $state(0);

  $effect.pre(() => {
    const options = { isReadOnly, isSpellCheckOn: spellCheck.current };
    untrack(() => editor.setOptions(options));
  });

  $effect.pre(() => {
    const id = noteId;
    untrack(() => editor.show(id));
  });
</script>

<main class="relative flex min-h-0 flex-1 flex-col" bind:clientWidth={width}>
  {#if note && isShown}
    <header class="pane-header justify-between contain-strict">
      {#if editor.canEdit}<FormatToolbar {width} />{:else}<ReadOnlyNotice {note} />{/if}
      <MenuButton label="More Actions" items={() => noteMenu(app)}>
        <Ellipsis size={17} strokeWidth={1.8} />
      </MenuButton>
    </header>
  {:else}
    <NoNote />
  {/if}

  <!-- Escape is the keyboard's way out of the note, where Tab indents. -->
  <!-- svelte-ignore a11y_no_static_element_interactions -->
  <div
    data-note-scroller
    hidden={!isShown}
    class="flex min-h-0 flex-1 [scrollbar-gutter:stable] flex-col overflow-y-auto contain-strict"
    onfocusin={browser.keepResult}
    onkeydown={({ key, isComposing }) => key === 'Escape' && !isComposing && layout.focus('list')}
  >
    {#if note}
      <p class="px-4 pt-1 pb-3 text-center text-xs text-muted">
        <time datetime={new Date(note.updatedAt).toISOString()}>
          {formatFullTime(note.updatedAt)}
        </time>
        <span class="mx-1" aria-hidden="true">·</span>
        <span class="tabular-nums">{formatCount(editor.wordCount, 'word')}</span>
      </p>
    {/if}
    <div
      class="flex flex-1 flex-col *:flex *:flex-1 *:flex-col"
      {@attach (place) => place.append(editor.element)}
    ></div>
  </div>
</main>

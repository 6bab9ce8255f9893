<script lang="ts">
  import CircleX from '@lucide/svelte/icons/circle-x';
  import Search from '@lucide/svelte/icons/search';
  import { MAX_SEARCH_LENGTH } from '../../../shared/notes/limits.js';
  import { getApp } from '../../state/app.js';

  const { navigation, editor, folders, layout } = getApp();

  const isInScope = $derived(
    navigation.scope === 'trash' || (navigation.isSearchInScope && navigation.scope !== 'all'),
  );

  function onKey(event: KeyboardEvent) {
    if (event.isComposing) return;
    switch (event.key) {
      case 'ArrowDown':
      case 'ArrowUp':
        navigation.keepResult();
        void navigation.move((at) => at + (event.key === 'ArrowUp' ? -1 : 1), false);
        break;
      case 'Enter':
        // A phone's keyboard gives way to the results.
        if (layout.isTouch) layout.focus('list');
        else void editor.focusAfter(navigation.settled());
        break;
      case 'Escape':
        if (navigation.search) void navigation.setSearch('');
        else layout.focus('list');
        break;
      default:
        return;
    }
    event.preventDefault();
  }
</script>

<div role="search" class="relative mx-2.5 mb-1 flex items-center">
  <Search size={14} class="pointer-events-none absolute left-2.5 text-muted" />
  <input
    type="search"
    enterkeyhint="search"
    aria-label="Search"
    placeholder={isInScope ? `Search ${folders.nameOf(navigation.scope)}` : 'Search all notes'}
    maxlength={MAX_SEARCH_LENGTH}
    dir="auto"
    spellcheck="false"
    data-focus="search"
    class="field w-full px-7.5 [&::-webkit-search-cancel-button]:hidden"
    bind:value={() => navigation.search, navigation.setSearch}
    onkeydown={onKey}
  />
  {#if navigation.search}
    <button
      aria-label="Clear"
      tabindex="-1"
      class="absolute right-1 p-1.5 text-muted hover:text-ink pointer-coarse:right-0 pointer-coarse:p-[15px]"
      onmousedown={(event) => event.preventDefault()}
      onclick={() => navigation.setSearch('')}
    >
      <CircleX size={14} />
    </button>
  {/if}
</div>

<script lang="ts">
  import CaseSensitive from '@lucide/svelte/icons/case-sensitive';
  import ChevronDown from '@lucide/svelte/icons/chevron-down';
  import ChevronUp from '@lucide/svelte/icons/chevron-up';
  import Replace from '@lucide/svelte/icons/replace';
  import X from '@lucide/svelte/icons/x';
  import { formatCount, formatNumber } from '../../format.js';
  import { getApp } from '../../state/app.js';
  import CommandButton from '../ui/CommandButton.svelte';

  const { navigation, editor, find, overlays } = getApp();
  const { matches } = editor;
  let replacement = $state('');

  const tally = $derived.by(() => {
    if (!find.text) return '';
    if (matches.count === 0) return 'No matches';
    if (matches.number === 0) return `${formatNumber(matches.count)} found`;
    return `${formatNumber(matches.number)} of ${formatNumber(matches.count)}`;
  });

  const isEnter = ({ key, isComposing }: KeyboardEvent) => key === 'Enter' && !isComposing;

  function replace() {
    if (matches.count === 0) return;
    editor.surface?.finder.replace(replacement);
    // The button is disabled after the last match, and would drop the focus.
    if (matches.count === 0) editor.focus();
  }

  /** Moves the focus to the note, so that Undo takes back the replacements. */
  function replaceAll() {
    const message = `Made ${formatCount(matches.count, 'replacement')}`;
    editor.surface?.finder.replaceAll(replacement);
    editor.focus();
    overlays.toast({ message });
  }
</script>

<!-- svelte-ignore a11y_no_noninteractive_element_interactions -->
<div
  role="search"
  aria-label="Find in note"
  class="mb-1 grid shrink-0 grid-cols-[minmax(0,1fr)_auto] gap-1.5 border-b border-line px-2.5 pb-2 phone:pb-0.5"
  onfocusin={navigation.keepResult}
  onkeydown={({ key, isComposing }) => {
    if (key === 'Escape' && !isComposing) find.close();
  }}
>
  <div class="relative flex items-center phone:col-span-2">
    <input
      aria-label="Find"
      placeholder="Find in note"
      dir="auto"
      spellcheck="false"
      data-focus="find"
      class="field w-full"
      style:padding-right="{tally.length + 2}ch"
      bind:value={find.text}
      onkeydown={(event) => {
        if (isEnter(event)) find.step(event.shiftKey ? 'previous' : 'next');
      }}
    />
    <span
      role="status"
      class="pointer-events-none absolute right-2.5 text-xs text-muted tabular-nums"
    >
      {tally}
    </span>
  </div>
  {#if find.isReplacing}
    <!-- Second in the source, so that Tab goes from one field to the other. -->
    <input
      aria-label="Replace with"
      placeholder="Replace with"
      dir="auto"
      spellcheck="false"
      class="field col-start-1 row-start-2"
      bind:value={replacement}
      onkeydown={(event) => {
        if (isEnter(event)) replace();
      }}
    />
    <div class="col-start-2 row-start-2 flex gap-1.5 *:grow">
      <button class="button" disabled={matches.count === 0} onclick={replace}>Replace</button>
      <button
        class="button"
        aria-label="Replace All"
        disabled={matches.count === 0}
        onclick={replaceAll}
      >
        All
      </button>
    </div>
  {/if}
  <div
    class="col-start-2 row-start-1 flex gap-0.5 phone:col-span-2 phone:col-start-1 phone:row-start-auto phone:justify-between"
  >
    <CommandButton command="findPrevious" icon={ChevronUp} disabled={matches.count === 0} />
    <CommandButton command="findNext" icon={ChevronDown} disabled={matches.count === 0} />
    <button
      class="icon-button"
      aria-label="Match Case and Accents"
      title="Match Case and Accents"
      aria-pressed={find.isExact}
      onclick={() => (find.isExact = !find.isExact)}
    >
      <CaseSensitive size={17} strokeWidth={1.8} />
    </button>
    {#if editor.canWrite}
      <button
        class="icon-button"
        aria-label="Show Replace"
        title="Show Replace"
        aria-pressed={find.isReplacing}
        onclick={() => (find.isReplacing = !find.isReplacing)}
      >
        <Replace size={17} strokeWidth={1.8} />
      </button>
    {/if}
    <button class="icon-button" aria-label="Close" title="Close (Esc)" onclick={find.close}>
      <X size={17} strokeWidth={1.8} />
    </button>
  </div>
</div>

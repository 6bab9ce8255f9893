<!-- Never takes the focus. From the keyboard, Open Link and Link… do what its buttons do. -->
<script lang="ts">
  import { noteIdFromUrl } from '../../../shared/richtext/addresses.js';
  import { isFollowableUrl } from '../../../shared/richtext/links.js';
  import type { LinkCard } from '../../editor/note-links/services.js';
  import { displayTitle } from '../../format.js';
  import { shortcutLabel } from '../../shortcuts.js';
  import { getApp } from '../../state/app.js';

  const GAP = 6;
  const HEIGHT = 36;

  const { card }: { card: LinkCard } = $props();

  const { commands, editor, links } = getApp();
  const noteId = $derived(noteIdFromUrl(card.href));
  let title = $state('');
  let width = $state(0);

  $effect(() => {
    if (!noteId) return;
    return links.watch(noteId, (note) => {
      title = note ? displayTitle(note) : 'Missing note';
    });
  });

  const { left, top, bottom } = $derived(card.anchor);
  const isBelow = $derived(bottom + HEIGHT + 2 * GAP < innerHeight);

  function edit() {
    card.select();
    commands.run('link');
  }
</script>

<div
  data-link-card
  role="dialog"
  aria-label="Link Actions"
  tabindex="-1"
  class="raised fixed flex w-max items-center rounded-lg pr-1 pl-3"
  style:height="{HEIGHT}px"
  style:left="{Math.max(GAP, Math.min(left - GAP, innerWidth - width - GAP))}px"
  style:top="{isBelow ? bottom + GAP : top - GAP - HEIGHT}px"
  bind:offsetWidth={width}
  onmousedown={(event) => event.preventDefault()}
>
  <span class="mr-2 max-w-64 truncate text-muted" title={card.href}>
    {noteId ? title : card.href.replace(/^(https:\/\/|mailto:)/i, '')}
  </span>
  {#snippet action(label: string, run: () => void, shortcut?: string)}
    <button class="icon-button h-7 w-auto px-2 font-medium text-ink" title={shortcut} onclick={run}>
      {label}
    </button>
  {/snippet}
  {#if isFollowableUrl(card.href)}
    {@render action('Open', () => links.follow(card.href), shortcutLabel('openLink'))}
  {/if}
  {#if editor.canEditRichText}
    {@render action('Edit', edit, shortcutLabel('link'))}
    {@render action('Remove', () => card.remove())}
  {/if}
</div>

<script lang="ts">
  import { untrack } from 'svelte';
  import { labelToTag } from '../../../shared/richtext/tags.js';
  import { formatCount } from '../../format.js';
  import { getApp } from '../../state/app.js';
  import type { OverlayOf } from '../../state/overlays.svelte.js';
  import { focusNow } from './layer.js';
  import Modal from './Modal.svelte';

  const { overlay }: { overlay: OverlayOf<'renameTag'> } = $props();

  const { navigation, overlays, tagOperations } = getApp();
  const tag = untrack(() => overlay.tag);
  const others = navigation.list.tags.filter((each) => each !== tag).map((each) => each.slice(1));
  const count = formatCount(navigation.list.counts[tag] ?? 0, 'note');
  let typed = $state(tag.slice(1));
  const name = $derived(labelToTag(typed));
  const isMerging = $derived(others.includes(name?.toLowerCase() ?? ''));

  function save(event: SubmitEvent) {
    event.preventDefault();
    const to = name;
    if (to) void overlays.close(() => tagOperations.rename(tag, to));
  }
</script>

<Modal title="Rename {tag}">
  <form class="flex flex-col gap-2" onsubmit={save}>
    <input
      aria-label="Name"
      class="field"
      dir="auto"
      autocapitalize="none"
      spellcheck="false"
      bind:value={typed}
      {@attach focusNow}
    />
    <p role="status" class="wrap-anywhere text-muted">
      {#if !name}
        A tag needs a letter.
      {:else if isMerging}
        <bdi>#{name}</bdi> is in use, so the two tags become one.
      {:else}
        It becomes <bdi>#{name}</bdi> in {count}. Another tag’s name merges the two.
      {/if}
    </p>
    <button class="button button-primary mt-2 self-end" disabled={!name || `#${name}` === tag}>
      {isMerging ? 'Merge' : 'Rename'}
    </button>
  </form>
</Modal>

<script lang="ts">
  import { completeUrl, isFollowableUrl } from '../../../shared/richtext/links.js';
  import { getApp } from '../../state/app.js';
  import type { OverlayOf } from '../../state/overlays.svelte.js';
  import { focusNow } from './layer.js';
  import Popup from './Popup.svelte';

  const { overlay }: { overlay: OverlayOf<'link'> } = $props();

  const { editor, links, overlays } = getApp();
  let typed = $derived(overlay.href);
  let isRefused = $state(false);

  const apply = (href: string) => overlays.close(() => editor.richText?.setLink(href));

  function submit(event: SubmitEvent) {
    event.preventDefault();
    const href = completeUrl(typed);
    isRefused = href !== '' && !isFollowableUrl(href);
    if (!isRefused) void apply(href);
  }
</script>

<Popup label="Link" anchor={overlay.anchor}>
  <form class="flex gap-1.5 phone:max-w-70 phone:flex-wrap phone:*:grow" onsubmit={submit}>
    <input
      aria-label="Address"
      aria-invalid={isRefused}
      placeholder="Web or email address"
      spellcheck="false"
      class="field w-60"
      bind:value={typed}
      {@attach focusNow}
    />
    <button class="button button-primary">Apply</button>
    {#if overlay.href}
      <button
        type="button"
        class="button"
        onclick={() => overlays.close(() => links.follow(overlay.href))}
      >
        Open
      </button>
      <button type="button" class="button" onclick={() => apply('')}>Remove</button>
    {/if}
  </form>
  {#if isRefused}
    <p role="alert" class="px-1 pt-2 text-xs text-danger">
      A link must be a web or email address, or a note’s link.
    </p>
  {/if}
</Popup>

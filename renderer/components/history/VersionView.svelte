<script lang="ts">
  import type { Changes } from '../../../shared/notes/versions.js';
  import { showReadOnly } from '../../editor/read-only.js';
  import { showPicture } from '../../host/pictures.js';
  import { getApp } from '../../state/app.js';

  const { doc, changes, showsChanges }: { doc: unknown; changes: Changes; showsChanges: boolean } =
    $props();

  const { host } = getApp();

  const TAGS = { kept: 'span', removed: 'del', added: 'ins' };
  const STYLES = {
    kept: '',
    removed: 'bg-danger/12 text-danger',
    added: 'bg-success/12 text-success no-underline',
  };
</script>

<!-- svelte-ignore a11y_no_noninteractive_tabindex -->
<div
  role="document"
  aria-label="Version"
  tabindex="0"
  class="min-h-0 flex-1 overflow-y-auto rounded-lg bg-page inset-ring inset-ring-line"
>
  {#if showsChanges}
    {#key changes}
      <p
        class="p-5 text-sm/6 wrap-anywhere whitespace-pre-wrap select-text [unicode-bidi:plaintext]"
        {@attach (text) => text.querySelector('del, ins')?.scrollIntoView({ block: 'nearest' })}
      >
        {#each changes as { kind, text }, at (at)}<svelte:element
            this={TAGS[kind]}
            class={STYLES[kind]}
          >
            {text}
          </svelte:element>{/each}
      </p>
    {/key}
  {:else}
    <div
      class="note-content p-5! wrap-anywhere whitespace-pre-wrap [&_li]:relative [&_pre]:whitespace-pre-wrap"
      {@attach (element) =>
        showReadOnly(element, doc, {
          showPicture: (image, address) => showPicture(host, image, address),
        })}
    ></div>
  {/if}
</div>

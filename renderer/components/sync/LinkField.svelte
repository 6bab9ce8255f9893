<!-- A link to copy or to scan. The children say what it gives. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import { toWebLink } from '../../../shared/notes/web-link.js';
  import { getApp } from '../../state/app.js';
  import { focusNow } from '../overlays/layer.js';
  import QrCode from './QrCode.svelte';

  const { link, instruction, children }: { link: string; instruction: string; children: Snippet } =
    $props();

  const { host } = getApp();
  let copiedLink = $state('');
  let served = $state.raw<{ link: string; webLink: string | null }>();
  const webLink = $derived.by(() => {
    if (host.browser) return toWebLink(host.browser.clientUrl, link);
    return served?.link === link ? served.webLink : null;
  });

  async function findWebLink(asked: string) {
    const found = await host.request('getWebLink', { link: asked });
    if (asked === link) served = { link, webLink: found };
  }

  $effect(() => {
    if (!host.browser) void findWebLink(link);
  });

  async function copy(text: string) {
    await host.request('copyText', { text });
    copiedLink = text;
  }
</script>

<div class="mt-3 flex items-center gap-4 phone:flex-col">
  <QrCode text={webLink ?? link} />
  <div class="flex flex-1 flex-col gap-2 text-muted">
    <p>{instruction}</p>
    {#if webLink}
      <p>With no app, scan the code with a phone, or open the web link in any browser.</p>
    {/if}
    {@render children()}
  </div>
</div>
<div class="mt-3 flex flex-wrap gap-2 phone:*:grow">
  <input
    aria-label="Link"
    readonly
    value={link}
    class="field flex-1 font-mono text-xs pointer-coarse:text-base phone:basis-full"
    onfocus={({ currentTarget }) => currentTarget.select()}
  />
  {#if webLink}
    <button class="button min-w-30" aria-live="polite" onclick={() => copy(webLink)}>
      {copiedLink === webLink ? 'Copied' : 'Copy Web Link'}
    </button>
  {/if}
  <button
    class="button button-primary min-w-24"
    aria-live="polite"
    onclick={() => copy(link)}
    {@attach focusNow}
  >
    {copiedLink === link ? 'Copied' : 'Copy Link'}
  </button>
</div>

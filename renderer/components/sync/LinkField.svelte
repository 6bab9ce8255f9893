<!-- A link to copy or to scan. The children say what the other person does with it. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import { getApp } from '../../state/app.js';
  import { focusNow } from '../overlays/layer.js';
  import QrCode from './QrCode.svelte';

  const { link, children }: { link: string; children: Snippet } = $props();

  const { host } = getApp();
  let copiedLink = $state('');

  async function copy() {
    await host.request('copyText', { text: link });
    copiedLink = link;
  }
</script>

<div class="mt-3 flex items-center gap-4">
  <QrCode text={link} />
  <div class="flex flex-1 flex-col gap-2 text-muted">{@render children()}</div>
</div>
<div class="mt-3 flex gap-2">
  <input
    aria-label="Link"
    readonly
    value={link}
    class="field flex-1 font-mono text-xs"
    onfocus={({ currentTarget }) => currentTarget.select()}
  />
  <button class="button button-primary w-24" aria-live="polite" onclick={copy} {@attach focusNow}>
    {copiedLink === link ? 'Copied' : 'Copy Link'}
  </button>
</div>

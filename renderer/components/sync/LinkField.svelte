<script lang="ts">
  import { getApp } from '../../state/app.js';
  import { focusNow } from '../overlays/layer.js';

  const { link }: { link: string } = $props();

  const { host } = getApp();
  let copiedLink = $state('');

  async function copy() {
    await host.request('copyText', { text: link });
    copiedLink = link;
  }
</script>

<div class="mt-2.5 flex gap-2">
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

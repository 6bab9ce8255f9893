<script lang="ts">
  import type { BrowserBridge } from '../../../shared/ipc.js';
  import { getApp } from '../../state/app.js';
  import Option from '../sync/Option.svelte';
  import { fromBrowser, STORAGE_TEXT } from './status.js';

  const UNSENT =
    'Some of what you wrote here has not reached a relay, and would be lost for good. Sync first to keep it.';
  const ALL_SENT =
    'Everything here is on a relay too. To come back, you need a link or your recovery key.';

  const { host, overlays } = getApp();
  const browser = host.browser as BrowserBridge;
  const status = fromBrowser(browser);
  const storage = $derived(STORAGE_TEXT[status.current.storage]);

  function askToForget() {
    const { hasUnsent } = status.current;
    overlays.open({
      kind: 'confirm',
      title: 'Forget this browser?',
      detail: hasUnsent ? UNSENT : ALL_SENT,
      action: hasUnsent ? 'Forget Anyway' : 'Forget',
      run: browser.forget,
    });
  }
</script>

<h3 class="font-medium">{storage.title}</h3>
<p class="text-muted">{storage.detail}</p>
<Option
  title="Finished here?"
  detail="Remove your notes and keys from this browser. Your other devices keep theirs."
  action="Forget This Browser…"
  onclick={askToForget}
/>

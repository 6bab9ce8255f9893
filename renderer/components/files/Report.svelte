<script lang="ts">
  import { failuresOf } from '../../../shared/notes/job-text.js';
  import { getApp } from '../../state/app.js';
  import type { OverlayOf } from '../../state/overlays.svelte.js';
  import Modal from '../overlays/Modal.svelte';
  import Lines from './Lines.svelte';

  const { overlay }: { overlay: OverlayOf<'report'> } = $props();

  const { host, overlays } = getApp();
  const skipped = $derived(
    failuresOf(overlay.report).map(({ path, reason }) => `${path}: ${reason}`),
  );

  async function copy() {
    const lines = [
      overlay.summary,
      ...skipped.map((line) => `Skipped ${line}`),
      ...overlay.report.warnings,
    ];
    await host.request('copyText', { text: lines.join('\n') });
    overlays.toast({ message: 'Copied' });
  }
</script>

<Modal title={overlay.title} isWide>
  <p>{overlay.summary}</p>
  <Lines title="Skipped" lines={skipped} />
  <Lines title="Warnings" lines={overlay.report.warnings} />
  <button class="button mt-4" onclick={copy}>Copy Report</button>
</Modal>

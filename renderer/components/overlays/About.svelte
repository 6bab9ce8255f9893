<script lang="ts">
  import { getApp } from '../../state/app.js';
  import Modal from './Modal.svelte';

  const { commands, host, overlays } = getApp();

  async function copy(text: string) {
    await host.request('copyText', { text });
    overlays.toast({ message: 'Copied' });
  }
</script>

<Modal title="About Russet">
  {#await host.request('describeApp', {}) then { version, versions, dataDir }}
    <p>
      A calm, quick notes app. It needs no account, and sends nothing anywhere unless you set up
      sync.
    </p>
    <dl
      class="mt-4 grid grid-cols-[6rem_1fr] gap-y-1.5 select-text [&_dd]:wrap-anywhere [&_dt]:text-muted"
    >
      <dt>Version</dt>
      <dd>{version}</dd>
      <dt>Runs on</dt>
      <dd class="[font-variant-ligatures:none]">{versions.replace(/^.*?, /, '')}</dd>
      <dt>Your notes</dt>
      <dd>{dataDir}</dd>
      <dt>Licence</dt>
      <dd>MIT</dd>
    </dl>
    <div class="mt-5 flex flex-wrap gap-2">
      <button class="button" onclick={() => copy(versions)}>Copy Version</button>
      {#if !host.browser}<button class="button" onclick={() => commands.run('showLog')}>
          Show Log
        </button>
        <button class="button" onclick={() => commands.run('showDataFolder')}>
          Show Data Folder
        </button>{/if}
    </div>
  {/await}
</Modal>

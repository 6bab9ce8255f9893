<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import { languageName, type SpellingStatus } from '../../../shared/notes/spelling.js';
  import { isMac } from '../../shortcuts.js';
  import { getApp } from '../../state/app.js';

  const { host, overlays, spellCheck } = getApp();
  let status = $state.raw<SpellingStatus>();
  let picked = $state('');
  let picker = $state<HTMLSelectElement>();

  const offered = $derived(
    (status?.available ?? [])
      .map((code) => ({ code, name: languageName(code) }))
      .sort((a, b) => a.name.localeCompare(b.name, 'en')),
  );

  // A browser has its own languages.
  if (!host.browser) {
    void host.request('describeSpelling', {}).then((first) => {
      status ??= first;
    });
  }
  $effect(() =>
    host.on('spelling', (next) => {
      status = next;
    }),
  );

  /** The button that was pressed is about to go, so the focus moves to the list of languages. */
  function change(request: 'addSpellingLanguage' | 'removeSpellingLanguage', code: string) {
    picker?.focus();
    picked = '';
    host.request(request, { code }).catch(overlays.showError);
  }
</script>

<div class="space-y-2">
  <label class="flex items-center gap-2 accent-accent">
    <input type="checkbox" bind:checked={spellCheck.current} />Check spelling
  </label>
  {#if spellCheck.current && isMac}
    <p class="text-xs text-muted">The languages are those in System Settings, under Keyboard.</p>
  {:else if spellCheck.current && status}
    <ul
      aria-label="Spelling languages"
      aria-live="polite"
      class="flex flex-wrap gap-1.5 empty:hidden"
    >
      {#each status.chosen as { code, state } (code)}
        {@const name = languageName(code)}
        <li class="flex min-h-6.5 items-center gap-1.5 rounded-md bg-hover px-2.5">
          {name}
          {#if state === 'downloading'}
            <span class="text-xs text-muted">Downloading…</span>
          {:else if state === 'missing'}
            <span class="text-xs text-danger">Not downloaded</span>
            <button
              aria-label="Download {name}"
              class="rounded text-xs font-medium underline underline-offset-2 outline-offset-1"
              onclick={() => change('addSpellingLanguage', code)}
            >
              Download
            </button>
          {/if}
          {#if status.chosen.length > 1}
            <button
              aria-label="Remove {name}"
              class="icon-button -mr-2 size-5.5"
              onclick={() => change('removeSpellingLanguage', code)}
            >
              <X size={13} />
            </button>
          {/if}
        </li>
      {/each}
    </ul>
    <!-- An arrow key changes a closed list's value, so picking alone must not start a download. -->
    <div class="flex gap-2">
      <select
        aria-label="Another language"
        class="field w-0 flex-1 px-1.5 *:bg-raised"
        bind:this={picker}
        bind:value={picked}
      >
        <option value="">Another language…</option>
        {#each offered as { code, name } (code)}<option value={code}>{name}</option>{/each}
      </select>
      <button
        class="button"
        disabled={!picked}
        onclick={() => change('addSpellingLanguage', picked)}
      >
        Add
      </button>
    </div>
    <p class="text-xs text-muted">Its dictionary is downloaded once, from Google.</p>
  {/if}
</div>

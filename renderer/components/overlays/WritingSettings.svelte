<script lang="ts">
  import { getApp } from '../../state/app.js';
  import Choice from './Choice.svelte';
  import QuickNoteSettings from './QuickNoteSettings.svelte';
  import SpellingSettings from './SpellingSettings.svelte';

  const { appearance, smartPunctuation, sync, userName } = getApp();

  const CHOICES = [
    ['Theme', appearance.theme, { system: 'System', light: 'Light', dark: 'Dark' }],
    [
      'Text size',
      appearance.textSize,
      { small: 'Small', medium: 'Medium', large: 'Large', huge: 'Huge' },
    ],
    ['Line width', appearance.lineWidth, { narrow: 'Narrow', medium: 'Medium', full: 'Full' }],
  ] as [string, { current: string }, Record<string, string>][];
</script>

<div class="grid grid-cols-[6.5rem_1fr] items-center gap-y-2">
  {#each CHOICES as [label, setting, options] (label)}
    <span aria-hidden="true">{label}</span>
    <Choice {label} {setting} {options} />
  {/each}
  <span class="mt-1 self-start">While typing</span>
  <label class="mt-1 flex items-center gap-2 accent-accent">
    <input type="checkbox" bind:checked={smartPunctuation.current} />Smart punctuation: “quotes”, —
    and …
  </label>
  <span class="mt-1 self-start">Spelling</span>
  <div class="mt-1"><SpellingSettings /></div>
  <label for="user-name" class="mt-1">Your name</label>
  <input
    id="user-name"
    class="field mt-1"
    placeholder={sync.fallbackName}
    maxlength="60"
    spellcheck="false"
    bind:value={userName.current}
  />
  <p class="col-start-2 -mt-1 text-xs text-muted">
    Shown beside your cursor to people you write with.
  </p>
  <span class="mt-1 self-start">Quick note</span>
  <div class="mt-1"><QuickNoteSettings /></div>
</div>

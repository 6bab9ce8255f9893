<script lang="ts">
  import { getApp } from '../../state/app.js';
  import NameField from '../sync/NameField.svelte';
  import Choice from './Choice.svelte';
  import QuickNoteSettings from './QuickNoteSettings.svelte';
  import SpellingSettings from './SpellingSettings.svelte';

  const { appearance, host, sinksTickedItems, smartPunctuation } = getApp();

  const CHOICES = [
    ['Theme', appearance.theme, { system: 'System', light: 'Light', dark: 'Dark' }],
    ['Font', appearance.font, { sans: 'Sans', serif: 'Serif', mono: 'Mono' }],
    [
      'Text size',
      appearance.textSize,
      { small: 'Small', medium: 'Medium', large: 'Large', huge: 'Huge' },
    ],
    ['Line width', appearance.lineWidth, { narrow: 'Narrow', medium: 'Medium', full: 'Full' }],
  ] as [string, { current: string }, Record<string, string>][];
</script>

<div class="form-grid">
  {#each CHOICES as [label, setting, options] (label)}
    <span aria-hidden="true">{label}</span>
    <Choice {label} {setting} {options} />
  {/each}
  <span class="mt-1 self-start">While typing</span>
  <label class="mt-1 flex items-center gap-2 accent-accent">
    <input type="checkbox" bind:checked={smartPunctuation.current} />Smart punctuation: “quotes”, —
    and …
  </label>
  <span class="mt-1 self-start">Checklists</span>
  <label class="mt-1 flex items-center gap-2 accent-accent">
    <input type="checkbox" bind:checked={sinksTickedItems.current} />Send ticked items to the bottom
  </label>
  <span class="mt-1 self-start">Spelling</span>
  <div class="mt-1"><SpellingSettings /></div>
  <div class="col-span-full mt-1"><NameField /></div>
  {#if !host.browser}<span class="mt-1 self-start">Quick note</span>
    <div class="mt-1"><QuickNoteSettings /></div>{/if}
</div>

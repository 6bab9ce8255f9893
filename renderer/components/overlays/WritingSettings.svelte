<script lang="ts">
  import { RadioGroup } from 'bits-ui';
  import { getApp } from '../../state/app.js';

  const { appearance, smartPunctuation, spellCheck, sync, userName } = getApp();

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
    <RadioGroup.Root
      aria-label={label}
      orientation="horizontal"
      bind:value={setting.current}
      class="flex rounded-lg bg-hover p-0.5"
    >
      {#each Object.entries(options) as [value, name] (value)}
        <RadioGroup.Item
          {value}
          class="h-6.5 flex-1 rounded-md aria-checked:bg-selection aria-checked:font-medium"
        >
          {name}
        </RadioGroup.Item>
      {/each}
    </RadioGroup.Root>
  {/each}
  <span class="mt-1 self-start">While typing</span>
  <div class="mt-1 space-y-1.5 accent-accent *:flex *:items-center *:gap-2">
    <label><input type="checkbox" bind:checked={spellCheck.current} />Check spelling</label>
    <label>
      <input type="checkbox" bind:checked={smartPunctuation.current} />Smart punctuation: “quotes”,
      — and …
    </label>
  </div>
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
</div>

<!-- A setting with a few values, side by side. -->
<script lang="ts">
  import { RadioGroup } from 'bits-ui';

  const {
    label,
    setting,
    options,
  }: { label: string; setting: { current: string }; options: Record<string, string> } = $props();
</script>

<RadioGroup.Root
  aria-label={label}
  orientation="horizontal"
  bind:value={
    () => setting.current,
    (value) => {
      setting.current = value;
    }
  }
  class="flex rounded-lg bg-hover p-0.5"
>
  {#each Object.entries(options) as [value, name] (value)}
    <RadioGroup.Item
      {value}
      class="h-6.5 flex-1 rounded-md px-2.5 aria-checked:bg-selection aria-checked:font-medium pointer-coarse:h-11 pointer-coarse:px-1"
    >
      {name}
    </RadioGroup.Item>
  {/each}
</RadioGroup.Root>

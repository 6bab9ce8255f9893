<!-- A note's front matter, if it has any, as the text that it is. -->
<script lang="ts">
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import { readProperties, writeProperties } from '../../../shared/notes/properties.js';
  import type { ContentHandle } from '../../../shared/workspace/index.js';
  import { getApp } from '../../state/app.js';

  /** A line like a fence would end the front matter early. */
  const toYaml = (text: string) => text && `${text.replace(/^(?=(---|\.\.\.)[ \t]*$)/gm, ' ')}\n`;

  const { handle }: { handle: ContentHandle } = $props();

  const { editor } = getApp();
  let yaml = $state('');
  let isOpen = $state(false);

  $effect(() => {
    const read = () => void (yaml = readProperties(handle).yaml);
    read();
    return handle.observe(read);
  });
</script>

{#if yaml || isOpen}
  <details class="note-properties group -mt-1 mb-1 text-muted *:text-xs" bind:open={isOpen}>
    <summary class="flex w-fit items-center gap-0.5 rounded pr-1 hover:text-ink">
      <ChevronRight size={13} class="group-open:rotate-90" />Properties
    </summary>
    {#if isOpen}
      {#await import('../../../shared/richtext/front-matter.js') then { propertiesOf }}
        <textarea
          aria-label="Properties, as YAML"
          spellcheck="false"
          readonly={!editor.canWrite}
          class="mt-1.5 block field-sizing-content max-h-[50vh] w-full resize-none rounded-lg bg-hover px-3 py-2 font-mono text-ink"
          value={yaml.replace(/\n$/, '')}
          oninput={({ currentTarget: { value } }) =>
            writeProperties(handle, propertiesOf(toYaml(value)))}></textarea>
      {/await}
    {/if}
  </details>
{/if}

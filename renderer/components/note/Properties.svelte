<!-- A note's front matter, if it has any, as the text that it is. -->
<script lang="ts">
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import { untrack } from 'svelte';
  import { readProperties, writeProperties } from '../../../shared/richtext/properties.js';
  import type { ContentHandle } from '../../../shared/workspace/index.js';
  import { getApp } from '../../state/app.js';

  /** Indents any line of `---` or `...`, which would end the front matter early. */
  function toYaml(text: string) {
    if (text === '') return '';
    return `${text.replace(/^(?=(---|\.\.\.)[ \t]*$)/gm, ' ')}\n`;
  }

  const { handle }: { handle: ContentHandle } = $props();

  const { editor } = getApp();
  let yaml = $state('');
  // It starts open in a note with only a title and properties, which would otherwise look empty.
  let isOpen = $state(
    untrack(
      () =>
        readProperties(handle).yaml !== '' &&
        handle.mode === 'richtext' &&
        handle.asRichText().length <= 1,
    ),
  );

  /** The sheet shows its name by itself. */
  const isOnlySheetName = $derived(editor.mode === 'sheet' && /^title:.*\n$/.test(yaml));

  /** Setting the value moves the cursor and ends undo, so what was typed is left as it is. */
  function showYaml(field: HTMLTextAreaElement) {
    if (toYaml(field.value) !== yaml) field.value = yaml.replace(/\n$/, '');
  }

  $effect(() => {
    function read() {
      yaml = readProperties(handle).yaml;
    }
    read();
    return handle.observe(read);
  });
</script>

{#if (yaml && !isOnlySheetName) || isOpen}
  <details class="note-properties group -mt-1 mb-1 text-muted *:text-xs" bind:open={isOpen}>
    <summary class="flex w-fit items-center gap-0.5 rounded pr-1 hover:text-ink">
      <ChevronRight size={13} class="group-open:rotate-90" />Properties
    </summary>
    {#if isOpen}
      {#await import('../../../shared/richtext/front-matter.js') then { parseProperties }}
        <textarea
          aria-label="Properties, as YAML"
          spellcheck="false"
          readonly={!editor.canWrite}
          class="mt-1.5 block field-sizing-content max-h-[50vh] w-full resize-none rounded-lg bg-hover px-3 py-2 font-mono text-ink"
          {@attach showYaml}
          oninput={({ currentTarget: { value } }) =>
            writeProperties(handle, parseProperties(toYaml(value)))}></textarea>
      {/await}
    {/if}
  </details>
{/if}

<!-- Stands where other notes have their first line. -->
<script lang="ts">
  import { readProperties } from '../../../shared/richtext/properties.js';
  import { nameSheet } from '../../../shared/richtext/sheet-name.js';
  import type { ContentHandle } from '../../../shared/workspace/index.js';
  import { getApp } from '../../state/app.js';

  const { handle }: { handle: ContentHandle } = $props();

  const { editor } = getApp();
  let name = $state('');

  $effect(() => {
    function read() {
      name = readProperties(handle).title;
    }
    read();
    return handle.observe(read);
  });

  function onKey(event: KeyboardEvent) {
    if (event.isComposing || (event.key !== 'Enter' && event.key !== 'ArrowDown')) return;
    event.preventDefault();
    editor.focus();
  }
</script>

<input
  aria-label="Sheet name"
  placeholder={editor.canWrite ? 'Title' : ''}
  dir="auto"
  readonly={!editor.canWrite}
  class="mx-5 mb-2.5 h-8 shrink-0 text-[calc(var(--text-size,15px)*1.4)] font-bold tracking-tight text-ellipsis caret-accent outline-none placeholder:text-edge pointer-coarse:h-11"
  bind:value={() => name, (typed) => nameSheet(handle, typed)}
  onkeydown={onKey}
/>

<!-- Lines of the form "path: what happened", of which there may be thousands. -->
<script lang="ts">
  const MAX_SHOWN = 200;

  const { title, lines }: { title: string; lines: readonly string[] } = $props();

  /** What comes before the colon counts as a path only if it has a slash, a backslash or a dot. */
  function splitLine(line: string) {
    const match = /^(.*?[/\\.].*?): ([^]*)$/.exec(line);
    return { path: match?.[1] ?? '', message: match?.[2] ?? line };
  }
</script>

{#if lines.length > 0}
  <h3 class="mt-4 mb-1 font-semibold">{title}</h3>
  <!-- svelte-ignore a11y_no_noninteractive_tabindex -->
  <ul
    aria-label={title}
    tabindex="0"
    class="max-h-[32vh] cursor-text divide-y divide-quiet-selection overflow-y-auto select-text"
  >
    {#each lines.slice(0, MAX_SHOWN) as line, at (at)}
      {@const { path, message } = splitLine(line)}
      <li class="py-1.5 wrap-anywhere">
        {message}
        <span class="block text-xs text-muted">{path}</span>
      </li>
    {/each}
    {#if lines.length > MAX_SHOWN}
      <li class="py-1.5 text-muted">And {(lines.length - MAX_SHOWN).toLocaleString()} more.</li>
    {/if}
  </ul>
{/if}

<!-- Two panes side by side. The first keeps its width in pixels as the window changes size. -->
<script lang="ts">
  import { Pane, PaneGroup, PaneResizer } from 'paneforge';
  import { untrack, type Snippet } from 'svelte';

  const MAX_START_PERCENT = 70;

  const {
    label,
    width,
    min,
    max,
    restMin,
    isStartVisible = true,
    start,
    rest,
  }: {
    label: string;
    width: { current: number };
    min: number;
    max: number;
    restMin: number;
    isStartVisible?: boolean;
    start: Snippet;
    rest: Snippet;
  } = $props();

  let group = $state<ReturnType<typeof PaneGroup>>();
  let total = $state(window.innerWidth);

  // PaneForge counts in per cent of the whole.
  const percent = (pixels: number) => Math.min(MAX_START_PERCENT, (100 * pixels) / total);
  const widest = $derived(Math.max(min, Math.min(max, total - restMin)));
  const size = $derived(percent(Math.min(width.current, widest)));

  $effect(() => {
    const layout = isStartVisible ? [size, 100 - size] : [100];
    untrack(() => group?.setLayout(layout));
  });

  /** Only what the user does is remembered, not the squeeze of a small window. */
  function remember() {
    const [share] = group?.getLayout() ?? [];
    if (share) width.current = Math.round((share * total) / 100);
  }
</script>

<div class="min-h-0 flex-1" bind:clientWidth={total}>
  <PaneGroup bind:this={group} direction="horizontal" keyboardResizeBy={2}>
    {#if isStartVisible}
      <Pane order={1} defaultSize={size} minSize={percent(min)} maxSize={percent(widest)}>
        {@render start()}
      </Pane>
      <PaneResizer
        aria-label={label}
        aria-orientation="vertical"
        class="relative z-10 w-px bg-line outline-offset-0 after:absolute after:-inset-x-1 after:inset-y-0 focus-visible:outline-1 data-[active=pointer]:bg-accent"
        onDraggingChange={(isDragging) => {
          if (!isDragging) remember();
        }}
        onkeyup={({ key }) => {
          if (key !== 'Tab') remember();
        }}
      />
    {/if}
    <Pane order={2} defaultSize={isStartVisible ? 100 - size : 100} class="flex flex-col">
      {@render rest()}
    </Pane>
  </PaneGroup>
</div>

<!-- A picture or a PDF, as large as the window. -->
<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import ZoomIn from '@lucide/svelte/icons/zoom-in';
  import ZoomOut from '@lucide/svelte/icons/zoom-out';
  import { Dialog } from 'bits-ui';
  import { fileUrl } from '../../../shared/richtext/addresses.js';
  import { isPdfName } from '../../../shared/richtext/attached-files.js';
  import { formatCount } from '../../format.js';
  import { showPicture } from '../../host/pictures.js';
  import { getApp } from '../../state/app.js';
  import type { OverlayOf } from '../../state/overlays.svelte.js';
  import '../../styles/file-contents.css';
  import { contentProps, focusNow, rootProps } from './layer.js';

  const PIXELS_PER_PAGE = 1_600_000;

  const { overlay }: { overlay: OverlayOf<'viewer'> } = $props();

  const { host, overlays } = getApp();
  const { file } = $derived(overlay);
  const isPdf = $derived(isPdfName(file.name));
  let isZoomed = $state(false);
  let detail = $state('');

  function showPdf(scroller: HTMLElement) {
    const closing = new AbortController();
    void import('../../file-contents/pdf-pages.js').then(({ showPages }) =>
      showPages(scroller, {
        read: () => host.request('readFile', { hash: file.hash }),
        pixels: PIXELS_PER_PAGE,
        signal: closing.signal,
        onOpen(pageCount) {
          detail = formatCount(pageCount, 'page');
          if (overlay.page > 1) scroller.children[overlay.page - 1]?.scrollIntoView();
        },
        onProblem(problem) {
          detail = problem;
        },
      }),
    );
    return () => closing.abort();
  }

  function closeOnSpace(event: KeyboardEvent) {
    if (event.key !== ' ' || event.repeat || event.target instanceof HTMLButtonElement) return;
    event.preventDefault();
    void overlays.close();
  }
</script>

<Dialog.Root {...rootProps(overlays)}>
  <Dialog.Content
    {...contentProps}
    onOpenAutoFocus={(event) => event.preventDefault()}
    onkeydown={closeOnSpace}
    class="fixed inset-0 z-50 flex flex-col bg-sidebar outline-none"
  >
    <header class="pane-header gap-2 pl-4!">
      <Dialog.Title dir="auto" class="truncate font-semibold">{file.name}</Dialog.Title>
      <p role="status" class="flex-1 whitespace-nowrap text-muted">{detail}</p>
      <button
        class="icon-button"
        aria-label={isZoomed ? 'Fit to Window' : 'Zoom In'}
        onclick={() => (isZoomed = !isZoomed)}
      >
        {#if isZoomed}<ZoomOut size={17} />{:else}<ZoomIn size={17} />{/if}
      </button>
      <Dialog.Close aria-label="Close" class="icon-button"><X size={17} /></Dialog.Close>
    </header>
    <!-- It takes the focus, so that the arrow keys scroll it. -->
    <!-- svelte-ignore a11y_no_noninteractive_tabindex -->
    <div
      role="group"
      aria-label="Contents"
      tabindex="0"
      class={[
        'min-h-0 flex-1 overflow-auto p-4 pt-px outline-none',
        isPdf ? 'space-y-4 *:mx-auto' : 'flex',
        isPdf && (isZoomed ? '*:w-[min(200%,100rem)]' : '*:max-w-4xl'),
      ]}
      {@attach focusNow}
      {@attach isPdf && showPdf}
    >
      {#if !isPdf}
        <img
          alt={file.name}
          draggable="false"
          class={['m-auto', isZoomed ? 'max-w-none min-w-full' : 'max-h-full']}
          onerror={() => (detail = 'It cannot be shown.')}
          {@attach (image) => showPicture(host, image, fileUrl(file))}
        />
      {/if}
    </div>
  </Dialog.Content>
</Dialog.Root>

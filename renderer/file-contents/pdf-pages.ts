// Shows a PDF as a picture for each page. The PDF is open only while there are pages to draw.
import { READING_LIMITS } from '../../shared/notes/file-texts.js';
import { messageOf } from '../../shared/workspace/errors.js';
import { createQueue } from '../../shared/workspace/queue.js';
import { openPdf, type Pdf } from './pdf.js';

/** One PDF is open at a time, however many a note has. */
const queue = createQueue();

export type PagesOptions = {
  read: () => Promise<Uint8Array | null>;
  /** About how many pixels a page takes on the screen. */
  pixels: number;
  /** Stops the drawing, and frees the pictures. */
  signal: AbortSignal;
  /** Called once the pages are laid out. */
  onOpen: (pageCount: number) => void;
  onProblem: (problem: string) => void;
};

/** Fills an element that scrolls. The first page is drawn at once, and the others as they come near. */
export function showPages(
  scroller: HTMLElement,
  { read, pixels, signal, onOpen, onProblem }: PagesOptions,
) {
  const slots: HTMLElement[] = [];
  const wanted = new Set([1]);
  const observer = new IntersectionObserver(want, { root: scroller, rootMargin: '100%' });
  signal.addEventListener('abort', () => observer.disconnect());

  function want(entries: IntersectionObserverEntry[]) {
    for (const { target, isIntersecting } of entries) {
      const page = slots.indexOf(target as HTMLElement) + 1;
      if (isIntersecting && !target.firstChild) wanted.add(page);
      else wanted.delete(page);
    }
    drawSoon();
  }

  function addSlots(pageCount: number) {
    for (let page = 1; page <= Math.min(pageCount, READING_LIMITS.pages); page += 1) {
      const slot = Object.assign(document.createElement('span'), { className: 'pdf-page' });
      slot.dataset.page = String(page);
      slots.push(slot);
      if (page > 1) observer.observe(slot);
    }
    scroller.replaceChildren(...slots);
  }

  async function drawPage(pdf: Pdf, page: number) {
    const canvas = await pdf.draw(page, pixels * Math.min(devicePixelRatio, 2) ** 2);
    const blob = await new Promise<Blob | null>((resolve) => canvas.toBlob(resolve));
    const slot = slots[page - 1];
    if (!blob || !slot || signal.aborted) return;
    const src = URL.createObjectURL(blob);
    signal.addEventListener('abort', () => URL.revokeObjectURL(src));
    const alt = `Page ${page} of ${pdf.pageCount}`;
    slot.replaceChildren(Object.assign(new Image(), { src, alt, draggable: false }));
    // Pages that are yet to be drawn take the shape of the first.
    const shaped = page === 1 ? scroller : slot;
    shaped.style.setProperty('--page-shape', String(canvas.width / canvas.height));
    observer.unobserve(slot);
    if (page === 1) onOpen(pdf.pageCount);
  }

  async function drawWanted() {
    const bytes = wanted.size > 0 && !signal.aborted && (await read());
    if (!bytes) return;
    const pdf = await openPdf(bytes);
    try {
      if (slots.length === 0) addSlots(pdf.pageCount);
      for (const page of wanted) {
        if (signal.aborted) return;
        await drawPage(pdf, page);
        wanted.delete(page);
      }
    } finally {
      pdf.close();
    }
  }

  function drawSoon() {
    queue.run(drawWanted).catch((error: unknown) => {
      wanted.clear();
      onProblem(messageOf(error));
    });
  }

  drawSoon();
}

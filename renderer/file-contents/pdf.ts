// pdf.js, which loads with the first PDF. It draws pages and gives their text. A PDF's scripts, links and
// forms are never used. The legacy build is the one that runs on all the engines that Russet does.
import { unzipSync } from 'fflate';
import { getDocument, PDFWorker, VerbosityLevel } from 'pdfjs-dist/legacy/build/pdf.mjs';
import ParserWorker from 'pdfjs-dist/legacy/build/pdf.worker.mjs?worker';
import dataAddress from 'virtual:pdf-data';
import { withDeadline } from './deadline.js';

/** A larger picture on a page is left out. */
const MAX_PICTURE_PIXELS = 100_000_000;

export type Pdf = {
  pageCount: number;
  /** The first page is 1. */
  textOf: (page: number) => Promise<string>;
  /** Draws a page on a canvas of about this many pixels. */
  draw: (page: number, pixels: number) => Promise<HTMLCanvasElement>;
  close: () => void;
};

/** pdf.js wants a class. */
class PackedData {
  #zip: Promise<ArrayBuffer> | undefined;

  async fetch({ filename }: { filename: string }) {
    this.#zip ??= fetch(dataAddress).then((response) => response.arrayBuffer());
    const zip = new Uint8Array(await this.#zip);
    const bytes = unzipSync(zip, { filter: ({ name }) => name === filename })[filename];
    if (!bytes) throw new Error(`Russet has no ${filename}.`);
    return bytes;
  }
}

function explain(error: unknown) {
  const needsPassword = error instanceof Error && error.name === 'PasswordException';
  const message = needsPassword ? 'It needs a password.' : 'It is damaged, or is not a PDF.';
  return new Error(message, { cause: error });
}

/** Takes the bytes over. Each PDF has a worker of its own, so that closing it ends even an endless loop. */
export async function openPdf(data: Uint8Array): Promise<Pdf> {
  const port = new ParserWorker();
  const verbosity = VerbosityLevel.ERRORS;
  const loading = getDocument({
    data,
    verbosity,
    worker: PDFWorker.create({ port, verbosity }),
    BinaryDataFactory: PackedData,
    useWorkerFetch: false,
    maxImageSize: MAX_PICTURE_PIXELS,
  });

  function close() {
    // This frees the PDF's fonts in the page, but a worker that is stuck never lets it finish.
    const ending = withDeadline(loading.destroy()).catch(() => {});
    void ending.then(() => port.terminate());
  }

  const pdf = await withDeadline(loading.promise).catch((error: unknown) => {
    close();
    throw explain(error);
  });

  async function textOf(number: number) {
    const page = await pdf.getPage(number);
    // Safari cannot iterate a stream, which `getTextContent` does.
    const reader = page.streamTextContent().getReader();
    let text = '';
    for (let part = await reader.read(); !part.done; part = await reader.read()) {
      const { items } = part.value as { items: { str: string; hasEOL: boolean }[] };
      text += items.map(({ str, hasEOL }) => (hasEOL ? `${str}\n` : str)).join('');
    }
    return text;
  }

  async function draw(number: number, pixels: number) {
    const page = await pdf.getPage(number);
    const { width, height } = page.getViewport({ scale: 1 });
    const viewport = page.getViewport({ scale: Math.sqrt(pixels / (width * height)) });
    const canvas = document.createElement('canvas');
    canvas.width = Math.ceil(viewport.width);
    canvas.height = Math.ceil(viewport.height);
    // For the screen it would wait for animation frames, and a hidden window gets none.
    await page.render({ canvas, viewport, intent: document.hidden ? 'print' : 'display' }).promise;
    page.cleanup();
    return canvas;
  }

  return {
    pageCount: pdf.numPages,
    textOf: (page) => withDeadline(textOf(page)),
    draw: (page, pixels) => withDeadline(draw(page, pixels)),
    close,
  };
}

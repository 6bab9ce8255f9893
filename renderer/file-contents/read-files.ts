// Reads attachments one after another, and hands their words to the index.
import { READING_LIMITS, type UnreadFile } from '../../shared/notes/file-texts.js';
import type { Preferences } from '../../shared/notes/preferences.js';
import { truncate } from '../../shared/notes/summary.js';
import { messageOf } from '../../shared/workspace/errors.js';
import type { HostClient } from '../host/client.js';
import { openOcr, type Ocr } from './ocr.js';
import { readPages } from './read-pages.js';

export type ReadingOptions = {
  languages: Preferences['readingLanguages'];
  signal: AbortSignal;
  /** Awaited before each page. */
  waitForPause: () => Promise<void>;
  onFileDone: () => void;
};

/** A model that has gone, as after restoring a backup, leaves the other languages to be read. */
async function loadLanguages(host: HostClient, languages: ReadingOptions['languages']) {
  const loading = languages.map(async ({ code, hash }) => {
    const model = await host.request('readFile', { hash });
    return model ? { code, model } : [];
  });
  return (await Promise.all(loading)).flat();
}

/** Rejects if the fault is not a file's own. The files that are left then stay unread. */
export async function readFiles(
  host: HostClient,
  files: readonly UnreadFile[],
  { languages, signal, waitForPause, onFileDone }: ReadingOptions,
) {
  let ocr: Ocr | undefined;
  let failureToStart: unknown;

  async function recognize(picture: ImageBitmap) {
    ocr ??= await openOcr(await loadLanguages(host, languages)).catch((error: unknown) => {
      failureToStart = error;
      throw error;
    });
    try {
      return await ocr.read(picture);
    } catch (error) {
      // It may be stuck, or out of memory.
      ocr.close();
      ocr = undefined;
      throw error;
    }
  }

  /** Resolves to why some or all of it was left unread, if it was. */
  async function keepPages(file: UnreadFile) {
    const { hash } = file;
    async function readBytes() {
      const bytes = await host.request('readFile', { hash });
      if (!bytes) throw new Error('It is no longer on this device.');
      return bytes;
    }
    let page = 0;
    try {
      for await (const whole of readPages(file, { readBytes, recognize })) {
        if (signal.aborted) break;
        page += 1;
        const text = truncate(whole.trim(), READING_LIMITS.pageLength);
        if (text) await host.request('keepPageText', { hash, page, text });
        await waitForPause();
      }
      return null;
    } catch (error) {
      if (error === failureToStart) throw error;
      return messageOf(error);
    }
  }

  try {
    for (const file of files) {
      await waitForPause();
      if (signal.aborted) return;
      await host.request('startReading', { hash: file.hash });
      const problem = await keepPages(file);
      if (signal.aborted) return;
      await host.request('finishReading', { hash: file.hash, problem });
      onFileDone();
    }
  } finally {
    ocr?.close();
  }
}

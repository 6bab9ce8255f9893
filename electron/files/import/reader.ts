import type { MessagePort } from 'node:worker_threads';
import { messageOf } from '../../../shared/workspace/errors.js';
import { readSources } from './read-sources.js';
import { createCollector, type Batch } from './collector.js';

export type ReadingTask = { dataDir: string; paths: string[]; port: MessagePort };
/** `end` is the last message. It holds the error's message, or `null` if there was none. */
export type FromReader = { batch: Batch } | { end: string | null };
export type ToReader = 'stored' | 'cancel';

/** Reading goes on while this many batches wait to be stored. */
const MAX_UNSTORED_BATCHES = 2;

/** Reads what was chosen, and sends it through the port in batches. */
export async function runReading({ dataDir, paths, port }: ReadingTask) {
  const cancelling = new AbortController();
  const send = (message: FromReader) => port.postMessage(message);
  let unstored = 0;
  let wake = () => {};
  function onMessage(message: ToReader) {
    if (message === 'cancel') cancelling.abort();
    else unstored -= 1;
    wake();
  }
  port.on('message', onMessage).on('close', () => onMessage('cancel'));

  const { collector, flush } = createCollector(dataDir, cancelling.signal, async (batch) => {
    send({ batch });
    unstored += 1;
    while (unstored > MAX_UNSTORED_BATCHES && !collector.signal.aborted) {
      await new Promise<void>((resolve) => {
        wake = resolve;
      });
    }
  });
  // If the collector stopped the import, its reason is reported, however `readSources` ended.
  const end = await readSources(paths, collector)
    .finally(() => collector.signal.throwIfAborted())
    .then(
      () => null,
      (error: unknown) => (cancelling.signal.aborted ? null : messageOf(error)),
    );
  await flush();
  send({ end });
}

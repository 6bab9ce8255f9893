import type { HostEvent, Reply } from '../../shared/ipc.js';
import { createSignal, type Unsubscribe } from '../../shared/workspace/signal.js';
import type { FromWorker, ToWorker } from '../messages.js';

export type Opened = Extract<FromWorker, { kind: 'opened' }>;

/** The page's end of the worker that runs the host. */
export type WorkerClient = {
  opened: Promise<Opened>;
  request: (name: string, input: unknown) => Promise<Reply>;
  /** `undefined` if the link is damaged. */
  readRelayOf: (link: string) => Promise<URL | undefined>;
  keepFirstScreen: (markup: string) => void;
  /** Has sync connect afresh. */
  wake: () => void;
  onEvent: (listener: (event: HostEvent) => void) => Unsubscribe;
  onUnsent: (listener: (hasUnsent: boolean) => void) => Unsubscribe;
  /** Whether an edit or a file is on its way to the host. */
  hasEditsUnderWay: () => boolean;
  isAddingFile: () => boolean;
  /** Resolves once all is saved and the storage is free. Rejects, and goes on, if something cannot be saved. */
  close: (options?: { isForced: boolean }) => Promise<void>;
};

export function startWorker(): WorkerClient {
  const worker = new Worker(new URL('../worker/main.ts', import.meta.url), { type: 'module' });
  const opened = Promise.withResolvers<Opened>();
  const events = createSignal<HostEvent>();
  const unsent = createSignal<boolean>();
  const waiting = new Map<number, (reply: Reply) => void>();
  const uploads = new Set<string>();
  let lastId = 0;
  let editsUnderWay = 0;

  const post = (message: ToWorker) => worker.postMessage(message);

  function ask(toMessage: (id: number) => ToWorker) {
    lastId += 1;
    const id = lastId;
    post(toMessage(id));
    return new Promise<Reply>((resolve) => waiting.set(id, resolve));
  }

  worker.addEventListener('error', ({ message }) => {
    opened.reject(new Error(message || 'Part of Russet could not be loaded.'));
  });
  worker.addEventListener('message', ({ data }: MessageEvent<FromWorker>) => {
    switch (data.kind) {
      case 'opened':
        return opened.resolve(data);
      case 'failed':
        return opened.reject(new Error(data.reason));
      case 'event':
        return events.emit(data.event);
      case 'unsent':
        return unsent.emit(data.hasUnsent);
      case 'reply':
        waiting.get(data.id)?.(data.reply);
        waiting.delete(data.id);
    }
  });

  return {
    opened: opened.promise,
    async request(name, input) {
      const edits = name === 'updateReplica' ? 1 : 0;
      const upload = name === 'uploadFile' ? (input as { upload: string }).upload : undefined;
      editsUnderWay += edits;
      if (upload) uploads.add(upload);
      const reply = await ask((id) => ({ kind: 'request', id, name, input }));
      editsUnderWay -= edits;
      const hasMorePieces = 'value' in reply && reply.value === null;
      if (upload && !hasMorePieces) uploads.delete(upload);
      return reply;
    },
    async readRelayOf(link) {
      const reply = await ask((id) => ({ kind: 'readRelay', id, link }));
      return 'value' in reply ? new URL(String(reply.value)) : undefined;
    },
    keepFirstScreen: (markup) => post({ kind: 'firstScreen', markup }),
    wake: () => post({ kind: 'wake' }),
    onEvent: events.subscribe,
    onUnsent: unsent.subscribe,
    hasEditsUnderWay: () => editsUnderWay > 0 || uploads.size > 0,
    isAddingFile: () => uploads.size > 0,
    async close({ isForced } = { isForced: false }) {
      const reply = await ask((id) => ({ kind: 'close', id, isForced }));
      if ('error' in reply && !isForced) throw new Error(reply.error);
      worker.terminate();
    },
  };
}

import './no-eval.js';
import { createRequestQueue } from '../../shared/host/request-queue.js';
import { messageOf } from '../../shared/workspace/errors.js';
import type { FromWorker, ToWorker } from '../messages.js';
import { openMemoryDisk, type Disk } from '../ports/disk.js';
import { createWebTimers } from '../ports/timers.js';
import { describeBrowser } from './describe-browser.js';
import { createWebHost } from './host.js';
import { servePage } from './serve-page.js';

const timers = createWebTimers();
const post = (message: FromWorker) => postMessage(message);

async function open(opening: Promise<Disk | undefined>) {
  const lasting = await opening;
  const host = createWebHost(lasting ?? (await openMemoryDisk()), timers, {
    now: Date.now,
    isMac: false,
    computerName: () => describeBrowser(navigator.userAgent),
    fetchesOnDemand: true,
  });
  const isNew = !host.hasSecrets() && !host.library.index().counts().all;
  post({ kind: 'opened', isInMemory: !lasting, isNew });
  return servePage(host, post);
}

async function readRelayOf(link: string) {
  const { parseInvite } = await import('../../shared/host/sharing/link-format.js');
  return parseInvite(link).relay;
}

/** Runs the host on the disk, or in memory if there is none, and answers the page. */
export function run(opening: Promise<Disk | undefined>) {
  const session = open(opening);
  session.catch((error: unknown) => post({ kind: 'failed', reason: messageOf(error) }));
  const enqueue = createRequestQueue(session, timers.nextTurn);

  addEventListener('message', async ({ data }: MessageEvent<ToWorker>) => {
    const reply = await enqueue((page) => {
      switch (data.kind) {
        case 'request':
          return page.answer(data.name, data.input);
        case 'close':
          return page.close(data.isForced);
        case 'readRelay':
          return readRelayOf(data.link);
        case 'firstScreen':
          return page.keepFirstScreen(data.markup);
        case 'wake':
          return page.wake();
      }
    });
    if ('id' in data) post({ kind: 'reply', id: data.id, reply });
  });
}

import { createDevicePresence } from '../../shared/host/device-presence.js';
import { answerRequest } from '../../shared/host/requests.js';
import { createWindowSession } from '../../shared/host/window-session.js';
import type { HostEvent, Requests, SendEvent } from '../../shared/ipc.js';
import type { FromWorker } from '../messages.js';
import type { WebHost } from './host.js';
import { watchUnsent } from './unsent.js';

/** The rows and sync wait this long after the first view, to let the list show. */
const BACKGROUND_DELAY_MS = 200;

export type PageSession = {
  answer: (name: string, input: unknown) => Promise<unknown>;
  keepFirstScreen: (markup: string) => void;
  wake: () => void;
  /** Throws, and stays open, if something cannot be saved. With `isForced`, that is given up. */
  close: (isForced: boolean) => void;
};

/** The host's end of the one page that it serves. */
export function servePage(host: WebHost, post: (message: FromWorker) => void): PageSession {
  const { spaces, scheduler, writer } = host.storage;
  const send: SendEvent = (name, payload) =>
    post({ kind: 'event', event: { name, payload } as HostEvent });
  const session = createWindowSession(host, send);
  const page = {};
  const windows = { all: [page], front: page, onFrontChanged() {} };
  const presence = createDevicePresence(host, windows, (_page, peers) => send('peers', peers));
  const unsent = watchUnsent(host, (hasUnsent) => post({ kind: 'unsent', hasUnsent }));
  let reconnect = () => {};
  let starting: Promise<void> | undefined;

  host.withSync((sync) => {
    reconnect = sync.reconnect;
    void sync.start();
  });

  async function startInBackground() {
    await spaces.preload(scheduler.wait(BACKGROUND_DELAY_MS));
    if (host.hasSecrets()) await host.loadSync();
    unsent.checkSoon();
    await host.blobs.removeLeftovers();
  }

  const requests: Partial<Requests> = {
    ...host.windowActions,
    ...session.requests,
    connect: async () => ({
      ...session.connect(),
      role: { kind: 'main' },
      mirror: { state: 'off', path: null, warnings: [] },
    }),
    getView(input) {
      starting ??= startInBackground().catch((error: unknown) =>
        console.error('Could not start sync:', error),
      );
      return session.requests.getView(input);
    },
    setWhereabouts: async ({ where }) => presence.set(page, where),
  };

  return {
    answer: (name, input) => answerRequest(requests, name, input),
    keepFirstScreen: host.keepFirstScreen,
    wake: () => reconnect(),
    close(isForced) {
      writer.retry();
      if (writer.problem && !isForced) {
        throw new Error(`Your latest changes are not saved yet. ${writer.problem}`);
      }
      session.close();
      unsent.stop();
      host.close();
    },
  };
}

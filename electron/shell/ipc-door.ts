import { ipcMain, type IpcMainInvokeEvent, type WebContents } from 'electron';
import type { EventChannel, HostEvents, Reply, RequestChannel } from '../../shared/ipc.js';
import { messageOf } from '../../shared/workspace/errors.js';
import { pageUrl } from './page.js';

const REQUESTS: RequestChannel = 'russet:request';
const EVENTS: EventChannel = 'russet:event';

/** The only way out to a page. */
export function sendEvent<TName extends keyof HostEvents>(
  contents: WebContents,
  name: TName,
  payload: HostEvents[TName],
) {
  if (!contents.isDestroyed() && !contents.isCrashed()) contents.send(EVENTS, { name, payload });
}

/** The host's end of one window. */
export type Session = {
  /** Checks a request's name and shape, and answers it. */
  answer: (name: unknown, input: unknown) => Promise<unknown>;
  close: () => void;
};

/** Starts one window's requests in the order they came. */
function createQueue(session: Promise<Session>) {
  let previous: Promise<unknown> = session.catch(() => {});
  return (run: (session: Session) => unknown): Promise<Reply> => {
    const reply = previous
      .then(async () => ({ value: await run(await session) }))
      .catch((error: unknown) => ({ error: messageOf(error) }));
    // One that waits on the network must not hold up the keys behind it.
    previous = Promise.race([reply, previous.then(() => new Promise(setImmediate))]);
    return reply;
  };
}

// A frame that has just gone is `null`. Its last keys still count, and as the page can have
// no other frames and cannot navigate, they can only have come from the page.
const isFromPage = ({ senderFrame }: IpcMainInvokeEvent) =>
  senderFrame === null || (!senderFrame.parent && senderFrame.url === pageUrl());

/** The only way in from a page, and only for the windows that have been admitted. */
export function openIpcDoor() {
  const queues = new WeakMap<WebContents, ReturnType<typeof createQueue>>();

  ipcMain.handle(REQUESTS, (event, name: unknown, input: unknown): Reply | Promise<Reply> => {
    const enqueue = queues.get(event.sender);
    if (!enqueue || !isFromPage(event)) return { error: 'This page may not talk to Russet.' };
    return enqueue(({ answer }) => answer(name, input));
  });

  return {
    admit(contents: WebContents, session: Promise<Session>) {
      const enqueue = createQueue(session);
      queues.set(contents, enqueue);
      // The session ends behind the window's last keys.
      contents.once('destroyed', () => void enqueue(({ close }) => close()));
    },
  };
}

import { ipcMain, type IpcMainInvokeEvent, type WebContents } from 'electron';
import type { EventChannel, HostEvents, Reply, RequestChannel } from '../../shared/ipc.js';
import { messageOf } from '../../shared/errors.js';
import { isPageUrl } from './page.js';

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

/** Checks a request's name and shape, and answers it. */
export type Answer = (name: unknown, input: unknown) => Promise<unknown>;

/** The only way in from a page. Requests run in the order they came. */
export function openIpcDoor(contents: WebContents, answer: Promise<Answer>) {
  let previous: Promise<unknown> = Promise.resolve();

  // A frame that has just gone is `null`. Its last keys still count, and as the page can have
  // no other frames and cannot navigate, they can only have come from the page.
  const isOurPage = ({ sender, senderFrame }: IpcMainInvokeEvent) =>
    sender === contents &&
    (senderFrame === null || (!senderFrame.parent && isPageUrl(senderFrame.url)));

  ipcMain.handle(REQUESTS, (event, name: unknown, input: unknown): Reply | Promise<Reply> => {
    if (!isOurPage(event)) return { error: 'This page may not talk to Russet.' };
    const reply = previous
      .then(async () => ({ value: await (await answer)(name, input) }))
      .catch((error: unknown) => ({ error: messageOf(error) }));
    // One that waits on the network must not hold up the keys behind it.
    previous = Promise.race([
      reply,
      previous
        .then(() => answer)
        .then(
          () => new Promise(setImmediate),
          () => {},
        ),
    ]);
    return reply;
  });
}

import type { Reply } from '../ipc.js';
import { messageOf } from '../workspace/errors.js';
import { createQueue } from '../workspace/queue.js';

export type EnqueueRequest<TSession> = (task: (session: TSession) => unknown) => Promise<Reply>;

/**
 * Starts one window's requests in the order they came, once its session is there. Each waits for
 * the one before, but for one turn of the event loop at most, so that a request that waits on the
 * network does not hold up the typing behind it.
 */
export function createRequestQueue<TSession>(
  session: Promise<TSession>,
  nextTurn: (task: () => void) => unknown,
): EnqueueRequest<TSession> {
  const queue = createQueue();
  void queue.run(() => session);

  async function replyTo(task: (session: TSession) => unknown): Promise<Reply> {
    try {
      return { value: await task(await session) };
    } catch (error) {
      return { error: messageOf(error) };
    }
  }

  return (task) =>
    new Promise((resolve) => {
      void queue.run(() => {
        const reply = replyTo(task).then(resolve);
        return Promise.race([reply, new Promise<void>(nextTurn)]);
      });
    });
}

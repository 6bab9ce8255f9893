import type { Host } from '../host.js';
import type { Call } from './calls.js';
import { connectLocalSocket, serveLocalSocket, type OwnerConnection } from './local-socket.js';
import { connectToOwner, whenFree } from './owner.js';

/**
 * Runs a command's work on the data folder. `use` gets the host if this process is the owner. An
 * owner that `isLongRunning` also takes backups, and answers other commands meanwhile.
 */
export type Run = <TResult>(
  use: (call: Call, host?: Host) => Promise<TResult>,
  options?: { isLongRunning?: boolean },
) => Promise<TResult>;

type Session = { call: Call; host?: Host; close: () => void };

/** A connection takes one call at a time, so a call made during another gets its own. */
function createConnectionPool(dataDir: string, first: OwnerConnection): Session {
  const all = [first];
  const idle = [first];
  const call = (async (name: never, input: never) => {
    const connection = idle.pop() ?? (await connectLocalSocket(dataDir));
    if (!connection) throw new Error('Russet closed before it answered.');
    if (!all.includes(connection)) all.push(connection);
    try {
      return await (connection.call(name, input) as Promise<unknown>);
    } finally {
      idle.push(connection);
    }
  }) as Call;
  return { call, close: () => all.forEach(({ close }) => close()) };
}

async function openSession(dataDir: string, isLongRunning: boolean): Promise<Session> {
  const owner = await connectToOwner(dataDir);
  if (owner) return createConnectionPool(dataDir, owner);
  // Loading the host is most of a command's start-up time, and is of no use while the app runs.
  const [{ openHost }, { callsOn }] = await Promise.all([
    import('../host.js'),
    import('./calls.js'),
  ]);
  const host = openHost({ dataDir });
  const call = callsOn(host);
  if (isLongRunning) host.backups.start();
  const stopServing = isLongRunning ? await serveLocalSocket(dataDir, call) : undefined;
  return {
    call,
    host,
    close() {
      stopServing?.();
      host.close();
    },
  };
}

/** Runs `use` on the data folder: through its owner if it has one, and else as its owner. */
export async function withSession<TResult>(
  dataDir: string,
  use: (call: Call, host?: Host) => Promise<TResult>,
  { isLongRunning = false } = {},
) {
  const session = await whenFree(() => openSession(dataDir, isLongRunning));
  const { host } = session;
  try {
    return await use(session.call, host);
  } catch (error) {
    throw host ? host.damage.explain(error) : error;
  } finally {
    session.close();
  }
}

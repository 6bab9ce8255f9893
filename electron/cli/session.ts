import { explainDamage } from '../../shared/workspace/storage/damage.js';
import type { Host } from '../host.js';
import type { Call } from './calls.js';
import { connectLocalSocket, serveLocalSocket } from './local-socket.js';
import { connectToOwner, whenFree } from './owner.js';

type Connection = NonNullable<Awaited<ReturnType<typeof connectLocalSocket>>>;

/** A connection takes one call at a time, so a call made during another gets its own. */
function sideBySide(dataDir: string, first: Connection) {
  const [all, idle] = [[first], [first]];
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

async function open(dataDir: string, isLongRunning: boolean) {
  const owner = await connectToOwner(dataDir);
  if (owner) return sideBySide(dataDir, owner);
  // Most of a command's start-up, and of no use while the app runs.
  const [{ openHost }, { callsOn }] = await Promise.all([
    import('../host.js'),
    import('./calls.js'),
  ]);
  const host = openHost({ dataDir });
  const call = callsOn(host);
  if (isLongRunning) host.backups.start();
  const stopServing = isLongRunning ? await serveLocalSocket(dataDir, call) : undefined;
  return { call, host, close: () => (stopServing?.(), host.close()) };
}

/** Runs `use` on the data folder: through its owner if it has one, and else as its owner. */
export async function withSession(
  dataDir: string,
  use: (call: Call, host?: Host) => Promise<unknown>,
  { isLongRunning = false } = {},
) {
  const session = await whenFree(() => open(dataDir, isLongRunning));
  const host = 'host' in session ? session.host : undefined;
  try {
    await use(session.call, host);
  } catch (error) {
    throw host ? explainDamage(error, host.storage.damage, dataDir) : error;
  } finally {
    session.close();
  }
}

import { setTimeout as sleep } from 'node:timers/promises';
import { DataFolderBusyError } from '../store/data-folder.js';
import { openHost } from '../store/host.js';
import { callsOn, type Call } from './calls.js';
import { connectLocalSocket, serveLocalSocket } from './local-socket.js';

/** Another command may hold the data folder for a moment. */
const BUSY_WAIT_MS = 60_000;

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
  for (const deadline = Date.now() + BUSY_WAIT_MS; ; await sleep(25 + Math.random() * 50)) {
    try {
      const host = openHost({ dataDir });
      const call = callsOn(host);
      const stopServing = isLongRunning ? await serveLocalSocket(dataDir, call) : undefined;
      return { call, close: () => (stopServing?.(), host.close()) };
    } catch (error) {
      if (!(error instanceof DataFolderBusyError) || Date.now() > deadline) throw error;
    }
    const remote = await connectLocalSocket(dataDir);
    if (remote) return sideBySide(dataDir, remote);
  }
}

/** Runs `use` on the data folder: through its owner if it has one, and else as its owner. */
export async function withSession(
  dataDir: string,
  use: (call: Call) => Promise<unknown>,
  { isLongRunning = false } = {},
) {
  const session = await open(dataDir, isLongRunning);
  try {
    await use(session.call);
  } finally {
    session.close();
  }
}

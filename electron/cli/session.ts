import { setTimeout as sleep } from 'node:timers/promises';
import { DataFolderBusyError } from '../store/data-folder.js';
import { openHost } from '../store/host.js';
import { callsOn, type Call } from './calls.js';
import { connectLocalSocket, serveLocalSocket } from './local-socket.js';

/** Another command may hold the data folder for a moment. */
const BUSY_WAIT_MS = 60_000;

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
    if (remote) return remote;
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

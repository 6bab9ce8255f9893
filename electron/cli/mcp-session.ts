import { spawn } from 'node:child_process';
import { DataFolderBusyError } from '../../node/data-folder.js';
import { UnansweredError } from './local-socket.js';
import type { HostReply, HostRequest } from './mcp-host.js';
import { connectToOwner, whenFree } from './owner.js';
import { mcpHostArgs } from './packaged.js';

/**
 * The host runs in a process of its own. The SQLite binding closes a database only when its
 * statements are garbage collected, so a process that came back to the folder after another had
 * used it could be left with a stale view of the WAL.
 */
function startHost(dataDir: string) {
  const child = spawn(process.execPath, mcpHostArgs(dataDir), {
    stdio: ['ignore', process.stderr, 'inherit', 'ipc'],
  });
  const waiting = new Map<number, (reply: HostReply) => void>();
  let lastId = 0;

  child.on('message', (reply: HostReply) => waiting.get(reply.id)?.(reply));
  const ended = new Promise<void>((resolve) => {
    const end = (cause: unknown) => {
      const error = `Russet stopped before it answered (${String(cause)}). The call may or may not have been carried out.`;
      waiting.forEach((settle, id) => settle({ id, error }));
      resolve();
    };
    child.on('error', end).on('exit', (code, signal) => end(signal ?? `exit code ${code}`));
  });

  return {
    ended,
    isOpen: () => child.connected,
    /** The process ends with the last call that is under way. */
    async call(name: string, input: unknown) {
      lastId += 1;
      const id = lastId;
      const reply = await new Promise<HostReply>((resolve) => {
        waiting.set(id, resolve);
        child.send({ id, name, input } satisfies HostRequest);
      });
      waiting.delete(id);
      if (waiting.size === 0 && child.connected) child.disconnect();
      if (!('error' in reply)) return reply.value;
      throw reply.isBusy ? new DataFolderBusyError(reply.error) : new Error(reply.error);
    },
  };
}

/** Makes each call through whoever owns the data folder then, and holds nothing in between. */
export function createPerCallSession(dataDir: string) {
  let host: ReturnType<typeof startHost> | undefined;

  async function attempt(name: string, input: unknown, isQuery: boolean) {
    if (host?.isOpen()) return host.call(name, input);
    await host?.ended;
    const owner = await connectToOwner(dataDir);
    if (!owner) {
      // Another call may have started a host while this one waited.
      if (!host?.isOpen()) host = startHost(dataDir);
      return host.call(name, input);
    }
    try {
      return await (owner.call(name as never, input as never) as Promise<unknown>);
    } catch (error) {
      // `whenFree` tries again after a DataFolderBusyError.
      const canRepeat = error instanceof UnansweredError && (isQuery || !error.mayHaveRun);
      throw canRepeat ? new DataFolderBusyError(error.message) : error;
    } finally {
      owner.close();
    }
  }

  return (name: string, input: unknown, { isQuery = false } = {}) =>
    whenFree(() => attempt(name, input, isQuery));
}

// The process that owns the data folder for `russet mcp` while there are calls and no app.
import { messageOf } from '../../shared/workspace/errors.js';
import type { Reply } from '../../shared/ipc.js';
import { DataFolderBusyError } from '../../node/data-folder.js';
import { openHost, type Host } from '../host.js';
import { callsOn } from './calls.js';

export type HostRequest = { id: number; name: string; input: unknown };
export type HostReply = Reply & { id: number; isBusy?: boolean };

const [, , dataDir = ''] = process.argv;
let host: Host | undefined;

async function answer({ id, name, input }: HostRequest): Promise<HostReply> {
  try {
    host ??= openHost({ dataDir });
    return { id, value: await callsOn(host)(name as never, input as never) };
  } catch (error) {
    return { id, error: messageOf(error), isBusy: error instanceof DataFolderBusyError };
  }
}

process.on('message', (request: HostRequest) => {
  // A send fails only if the parent has gone.
  void answer(request).then((reply) => process.send?.(reply, () => {}));
});

const stopRequested = new Promise<void>((resolve) => {
  for (const event of ['disconnect', 'SIGINT', 'SIGTERM']) process.on(event, () => resolve());
  if (!process.connected) resolve();
});

/** The desktop package keeps the process alive until this settles. */
export const finished = stopRequested.then(() => {
  host?.close();
  process.exit(0);
});

// The browser's host in this process: SQLite-wasm, and the web's codecs, blobs, secrets and sockets.
// Node has no private file system, so a data folder stands for a database in memory that outlives its
// hosts, and for the files that are really in it.
import {
  appendFileSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { WebSocket } from 'ws';
import { loadSqlite, toDatabase } from '../../web/ports/sqlite.js';
import { createWebTimers } from '../../web/ports/timers.js';
import { createWebHost } from '../../web/worker/host.js';

// Node 20 has neither.
globalThis.WebSocket ??= WebSocket;
globalThis.navigator ??= {};
// On Node, y-websocket adds an exit listener for each room.
process.setMaxListeners(0);

const sqlite = await loadSqlite();
const disks = new Map();

function filesAt(folder) {
  mkdirSync(folder, { recursive: true });
  return {
    async create(name) {
      writeFileSync(join(folder, name), '');
      return { write: (bytes) => appendFileSync(join(folder, name), bytes), close() {} };
    },
    open: async (name) => new Blob([readFileSync(join(folder, name))]),
    remove: async (name) => rmSync(join(folder, name)),
    names: async () => readdirSync(folder),
  };
}

function diskAt(dataDir) {
  if (disks.has(dataDir)) return disks.get(dataDir);
  const db = toDatabase(sqlite, new sqlite.oo1.DB(':memory:'));
  const durability = { syncToDisk: async () => {}, runningCheckpoint: () => undefined };
  disks.set(dataDir, {
    db,
    durability,
    files: filesAt(join(dataDir, 'attachments')),
    keepFirstScreen() {},
    close() {},
  });
  onTestFinished(() => {
    disks.delete(dataDir);
    db.close();
  });
  return disks.get(dataDir);
}

/** Takes the options of the desktop's `openHost`, and `fetchesOnDemand`. */
export function openWebHost({ dataDir, now = Date.now, timers, sync = {}, fetchesOnDemand }) {
  const host = createWebHost(diskAt(dataDir), timers ?? createWebTimers(), {
    now,
    isMac: false,
    computerName: () => sync.computerName ?? 'Browser',
    roomFillBytes: sync.roomFillBytes,
    fetchesOnDemand,
  });
  const fileOf = (hash) => host.storage.db.value('SELECT file FROM blobs WHERE hash = ?', hash);
  host.blobs.pathOf = (hash) => join(dataDir, 'attachments', fileOf(hash));
  return host;
}

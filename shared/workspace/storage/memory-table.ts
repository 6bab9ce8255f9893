import { totalLength } from '../bytes.js';
import { nameOf, type DocKey } from './doc-key.js';
import type { UpdateTable } from './update-table.js';

/** Content docs' updates in memory only, for a log that must put nothing on the disk. */
export function createMemoryTable(): UpdateTable {
  const docs = new Map<string, Uint8Array[]>();
  const updatesOf = (key: DocKey) => docs.get(nameOf(key)) ?? [];

  function refuse(): never {
    throw new Error('A log in memory holds single docs, and not spaces.');
  }

  return {
    transaction: (change) => change(),
    insert(key, update) {
      const updates = updatesOf(key);
      updates.push(update);
      docs.set(nameOf(key), updates);
    },
    read: (key) => [...updatesOf(key)],
    count: (key) => updatesOf(key).length,
    sizeOf: (key) => totalLength(updatesOf(key)),
    deleteDoc(key) {
      docs.delete(nameOf(key));
    },
    deleteSpace: refuse,
    spaces: refuse,
    contentDocsAfter: refuse,
  };
}

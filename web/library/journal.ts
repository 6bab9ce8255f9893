// A page cannot write to a disk without waiting, and the library's tables never wait. So its database
// is in memory, and IndexedDB keeps a journal of it: a snapshot, and then the statements of each commit
// since. The journal is written in order, so a crash leaves the database as it was after some commit.
import { messageOf } from '../../shared/workspace/errors.js';
import type { SqlValue } from '../../shared/workspace/ports/database.js';

const STORE = 'journal';
const RETRY_MS = 1000;

export type Statement = { sql: string; values: SqlValue[] };
export type JournalEntry = { snapshot: Uint8Array } | { statements: Statement[] };

export type Journal = {
  /** What it held when it was opened. */
  entries: JournalEntry[];
  /** A snapshot takes the place of all that came before it. */
  add: (entry: JournalEntry) => void;
  /** Why the last write failed, or `undefined`. It is tried again each second. */
  failure: () => Error | undefined;
  /** Resolves once all that has been added is stored. Rejects if that fails now. */
  flush: () => Promise<void>;
  close: () => void;
};

function resultOf<TResult>(request: IDBRequest<TResult>) {
  return new Promise<TResult>((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

export async function openJournal(name: string): Promise<Journal> {
  const opening = indexedDB.open(name, 1);
  opening.onupgradeneeded = () => opening.result.createObjectStore(STORE, { autoIncrement: true });
  const database = await resultOf(opening);
  const entries = await resultOf(database.transaction(STORE).objectStore(STORE).getAll());
  const unwritten: JournalEntry[] = [];
  let writing: Promise<void> | undefined;
  let failure: Error | undefined;
  let retry: ReturnType<typeof setTimeout> | undefined;

  function write(batch: readonly JournalEntry[]) {
    const transaction = database.transaction(STORE, 'readwrite', { durability: 'strict' });
    const store = transaction.objectStore(STORE);
    try {
      for (const entry of batch) {
        if ('snapshot' in entry) store.clear();
        store.add(entry);
      }
    } catch (error) {
      // Otherwise it would commit what it has so far.
      transaction.abort();
      throw error;
    }
    transaction.commit();
    return new Promise((resolve, reject) => {
      transaction.oncomplete = resolve;
      transaction.onabort = () => reject(transaction.error);
    });
  }

  async function writeAll() {
    clearTimeout(retry);
    try {
      while (unwritten.length > 0) {
        const batch = [...unwritten];
        await write(batch);
        unwritten.splice(0, batch.length);
      }
      failure = undefined;
    } catch (cause) {
      failure = new Error(`The browser could not store them: ${messageOf(cause)}`, { cause });
      retry = setTimeout(writeSoon, RETRY_MS);
    }
    writing = undefined;
  }

  function writeSoon() {
    writing ??= Promise.resolve().then(writeAll);
    return writing;
  }

  return {
    entries,
    add(entry) {
      unwritten.push(entry);
      void writeSoon();
    },
    failure: () => failure,
    async flush() {
      await writeSoon();
      if (failure) throw failure;
    },
    close() {
      clearTimeout(retry);
      database.close();
    },
  };
}

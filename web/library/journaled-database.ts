import type { Sqlite3Static } from '@sqlite.org/sqlite-wasm';
import type { SqlValue } from '../../shared/workspace/ports/database.js';
import { toDatabase, type WebDatabase } from '../ports/sqlite.js';
import type { Journal, Statement } from './journal.js';

/** A snapshot is taken once the statements since the last one are larger than it, and than this. */
const LEAST_JOURNAL_BYTES = 256 * 1024;

const sizeOf = (value: SqlValue) =>
  typeof value === 'number' || value === null ? 8 : value.length;
const isRead = (sql: string) => /^\s*(SELECT|PRAGMA \w+(\(\w+\))?$)/i.test(sql);

function connect(sqlite: Sqlite3Static, snapshot: Uint8Array | undefined) {
  const { capi, wasm, oo1 } = sqlite;
  const connection = new oo1.DB(':memory:');
  if (!snapshot) return connection;
  const flags = capi.SQLITE_DESERIALIZE_FREEONCLOSE | capi.SQLITE_DESERIALIZE_RESIZEABLE;
  const bytes = wasm.allocFromTypedArray(snapshot);
  const { length } = snapshot;
  connection.checkRc(capi.sqlite3_deserialize(connection, 'main', bytes, length, length, flags));
  return connection;
}

/** A database in memory, which starts as the journal left it and adds each commit to that. */
export function openJournaledDatabase(sqlite: Sqlite3Static, journal: Journal): WebDatabase {
  const entries = journal.entries.splice(0);
  const snapshot = entries.find((entry) => 'snapshot' in entry)?.snapshot;
  const connection = connect(sqlite, snapshot);
  const db = toDatabase(sqlite, connection);
  let snapshotBytes = snapshot?.length ?? 0;
  let journalBytes = 0;
  /** The statements of the transaction that is under way. */
  let uncommitted: Statement[] | undefined;

  function count(statements: readonly Statement[]) {
    for (const { sql, values } of statements) {
      journalBytes += values.reduce((sum: number, value) => sum + sizeOf(value), sql.length);
    }
  }

  function commit(statements: Statement[]) {
    if (statements.length === 0) return;
    count(statements);
    if (journalBytes < Math.max(snapshotBytes, LEAST_JOURNAL_BYTES)) {
      return journal.add({ statements });
    }
    const next = sqlite.capi.sqlite3_js_db_export(connection);
    snapshotBytes = next.length;
    journalBytes = 0;
    journal.add({ snapshot: next });
  }

  function recording<TResult>(act: (sql: string, ...values: SqlValue[]) => TResult) {
    return (sql: string, ...values: SqlValue[]) => {
      const result = act(sql, ...values);
      if (isRead(sql)) return result;
      // IndexedDB would store all of the buffer that a view lies in.
      const copies = values.map((value) => (value instanceof Uint8Array ? value.slice() : value));
      if (uncommitted) uncommitted.push({ sql, values: copies });
      else commit([{ sql, values: copies }]);
      return result;
    };
  }

  const stored = entries.flatMap((entry) => ('statements' in entry ? entry.statements : []));
  count(stored);
  db.transaction(() => {
    for (const { sql, values } of stored) {
      if (values.length === 0) db.exec(sql);
      else db.run(sql, ...values);
    }
  });

  return {
    ...db,
    all: recording(db.all) as WebDatabase['all'],
    column: recording(db.column) as WebDatabase['column'],
    value: recording(db.value) as WebDatabase['value'],
    run: recording(db.run),
    exec: recording(db.exec),
    transaction(change) {
      // The caller then keeps its changes, says that they are not saved, and tries again.
      const failure = journal.failure();
      if (failure) throw failure;
      const statements: Statement[] = [];
      uncommitted = statements;
      try {
        db.transaction(change);
      } finally {
        uncommitted = undefined;
      }
      commit(statements);
    },
  };
}

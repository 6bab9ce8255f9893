import initSqlite, {
  type Database as Connection,
  type PreparedStatement,
  type Sqlite3Static,
} from '@sqlite.org/sqlite-wasm';
import {
  failureKindOf,
  type Database,
  type SqlValue,
} from '../../shared/workspace/ports/database.js';
import { FORMAT_VERSION } from '../../shared/workspace/storage/format.js';
import { createBinder } from './binding.js';

export type WebDatabase = Database & { close: () => void };

let loading: Promise<Sqlite3Static> | undefined;

export function loadSqlite() {
  // These would start workers of their own, or complain that the page is not cross-origin isolated.
  const unused = { opfs: true, 'opfs-wl': true, kvvfs: true };
  loading ??= Promise.resolve().then(() => {
    Object.assign(globalThis, { sqlite3ApiConfig: { disable: { vfs: unused } } });
    return initSqlite();
  });
  return loading;
}

/** The database port on a connection. It prepares each statement once. */
export function toDatabase(sqlite: Sqlite3Static, connection: Connection): WebDatabase {
  const { capi } = sqlite;
  const bind = createBinder(sqlite);
  const statements = new Map<string, PreparedStatement>();

  function query<TRow>(sql: string, values: SqlValue[], read: (row: PreparedStatement) => TRow) {
    const statement = statements.get(sql) ?? connection.prepare(sql);
    statements.set(sql, statement);
    const rows: TRow[] = [];
    try {
      bind(statement, values);
      while (statement.step()) rows.push(read(statement));
      return rows;
    } finally {
      // The statement's own `reset` would throw the step's failure again.
      capi.sqlite3_reset(statement);
      statement.clearBindings();
    }
  }

  const column = <TValue>(sql: string, ...values: SqlValue[]) =>
    query(sql, values, (row) => row.get(0) as TValue);

  function run(sql: string, ...values: SqlValue[]) {
    query(sql, values, () => {});
  }

  return {
    all: <TRow>(sql: string, ...values: SqlValue[]) =>
      query(sql, values, (row) => row.get({}) as TRow),
    column,
    value: <TValue>(sql: string, ...values: SqlValue[]) => column<TValue>(sql, ...values)[0],
    run,
    exec(sql) {
      connection.exec(sql);
    },
    transaction(change) {
      run('BEGIN IMMEDIATE');
      try {
        change();
        run('COMMIT');
      } catch (error) {
        // Some failures, such as a full disk, have already rolled back.
        if (!capi.sqlite3_get_autocommit(connection)) run('ROLLBACK');
        throw error;
      }
    },
    failureKind(error) {
      const { resultCode } = (error ?? {}) as { resultCode?: number };
      return resultCode === undefined ? undefined : failureKindOf(resultCode);
    },
    close() {
      statements.clear();
      connection.close();
    },
  };
}

/** Makes whichever tables are missing. Throws, and changes nothing, if the format is a newer one. */
export function setUpTables(db: Database, tables: string) {
  const version = db.value<number>('PRAGMA user_version') ?? 0;
  if (version > FORMAT_VERSION) {
    throw new Error(
      `What this browser holds was saved by a newer version (format ${version}; this version reads format ${FORMAT_VERSION}). Nothing was changed.`,
    );
  }
  if (version === FORMAT_VERSION) db.exec(tables);
  else db.transaction(() => db.exec(`${tables} PRAGMA user_version = ${FORMAT_VERSION};`));
}

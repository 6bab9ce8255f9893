import { DatabaseSync } from '@photostructure/sqlite';
import { failureKindOf, type Database, type SqlValue } from '../shared/workspace/ports/database.js';

/** The database port, and what only code on Node needs. */
export type Sqlite = Database & {
  /** Adds an SQL function, through which `exec` can take and give values. */
  define: (name: string, run: (...values: SqlValue[]) => SqlValue | undefined) => void;
  useWal: () => void;
  /**
   * Sets the one listener, which must not throw, that is called after each `transaction`. Returns a
   * function that removes it.
   */
  onCommit: (listener: () => void) => () => void;
  close: () => void;
};

/** The kind of failure that SQLite reported, for those that a user can do something about. */
export function failureKind(error: unknown) {
  const { errcode, message = '' } = (error ?? {}) as { errcode?: number; message?: string };
  if (errcode !== undefined) return failureKindOf(errcode);
  // The binding gives no code for a failure to prepare a statement.
  const isCorrupt = /disk image is malformed|malformed database|not a database/.test(message);
  return isCorrupt ? 'corrupt' : undefined;
}

/** A connection that prepares each statement once. Values are always bound, never spliced in. */
export function openSqlite(
  path: string,
  { busyTimeoutMs = 0, isReadOnly = false, onCorrupt = () => {} } = {},
): Sqlite {
  const connection = new DatabaseSync(path, { timeout: busyTimeoutMs, readOnly: isReadOnly });
  // On macOS a plain fsync leaves data in the drive's cache, where a power cut can reorder it.
  connection.exec('PRAGMA checkpoint_fullfsync = ON');
  const statements = new Map<string, ReturnType<typeof connection.prepare>>();
  let isWal = false;
  let afterCommit: (() => void) | undefined;

  function prepared(sql: string) {
    const statement = statements.get(sql) ?? connection.prepare(sql);
    statements.set(sql, statement);
    return statement;
  }

  function reportingCorruption<TResult>(work: () => TResult) {
    try {
      return work();
    } catch (error) {
      if (failureKind(error) === 'corrupt') onCorrupt();
      throw error;
    }
  }

  const exec = (sql: string) => reportingCorruption(() => connection.exec(sql));
  // This binding reads a leading Uint8Array as named parameters, so bind a blob after another value.
  const all = <TRow>(sql: string, ...values: SqlValue[]) =>
    reportingCorruption(() => prepared(sql).all(...values) as TRow[]);
  const column = <TValue>(sql: string, ...values: SqlValue[]) =>
    all<object>(sql, ...values).map((row) => Object.values(row)[0] as TValue);

  return {
    all,
    column,
    value: <TValue>(sql: string, ...values: SqlValue[]) => column<TValue>(sql, ...values)[0],
    run(sql, ...values) {
      reportingCorruption(() => prepared(sql).run(...values));
    },
    exec,
    failureKind,
    define: (name, run) => connection.function(name, { varargs: true }, run),
    useWal() {
      exec('PRAGMA journal_mode = WAL; PRAGMA journal_size_limit = 8388608');
      isWal = true;
    },
    transaction(change) {
      exec('BEGIN IMMEDIATE');
      try {
        change();
        exec('COMMIT');
      } catch (error) {
        // Some failures, such as a full disk, have already rolled back.
        if (connection.isTransaction) connection.exec('ROLLBACK');
        throw error;
      }
      afterCommit?.();
    },
    onCommit(listener) {
      afterCommit = listener;
      return () => {
        afterCommit = undefined;
      };
    },
    close() {
      // The binding keeps the file open until its statements are garbage collected, so SQLite's
      // own last checkpoint may never come. Without it, the main file alone would lack data.
      try {
        if (isWal) connection.exec('PRAGMA wal_checkpoint(TRUNCATE)');
      } catch (error) {
        console.error('Could not checkpoint the database:', error);
      }
      statements.clear();
      connection.close();
    },
  };
}

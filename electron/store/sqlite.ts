import { DatabaseSync } from '@photostructure/sqlite';

export type SqlValue = string | number | Uint8Array | null;

const RESULT_CODES = { 5: 'busy', 6: 'busy', 8: 'readOnly', 10: 'io', 13: 'full' } as const;

/** The kind of failure that SQLite reported, for those that a user can do something about. */
export function failureKind(error: unknown) {
  const code = (error as { errcode?: number } | null)?.errcode ?? 0;
  return RESULT_CODES[(code & 0xff) as keyof typeof RESULT_CODES] as
    (typeof RESULT_CODES)[keyof typeof RESULT_CODES] | undefined;
}

/** A connection that prepares each statement once. Values are always bound, never spliced in. */
export function openSqlite(path: string, { busyTimeoutMs = 0 } = {}) {
  const connection = new DatabaseSync(path, { timeout: busyTimeoutMs });
  const statements = new Map<string, ReturnType<typeof connection.prepare>>();

  function prepared(sql: string) {
    const statement = statements.get(sql) ?? connection.prepare(sql);
    statements.set(sql, statement);
    return statement;
  }

  // This binding reads a leading Uint8Array as named parameters, so bind a blob after another value.
  const all = <TRow>(sql: string, ...values: SqlValue[]) => prepared(sql).all(...values) as TRow[];
  const column = <TValue>(sql: string, ...values: SqlValue[]) =>
    all<object>(sql, ...values).map((row) => Object.values(row)[0] as TValue);

  return {
    all,
    /** The first column of each row. */
    column,
    /** The first column of the first row. */
    value: <TValue>(sql: string, ...values: SqlValue[]) => column<TValue>(sql, ...values)[0],
    run: (sql: string, ...values: SqlValue[]) => void prepared(sql).run(...values),
    exec: (sql: string) => connection.exec(sql),
    transaction(change: () => void) {
      connection.exec('BEGIN IMMEDIATE');
      try {
        change();
        connection.exec('COMMIT');
      } catch (error) {
        // Some failures, such as a full disk, have already rolled back.
        if (connection.isTransaction) connection.exec('ROLLBACK');
        throw error;
      }
    },
    close: () => connection.close(),
  };
}

export type Sqlite = ReturnType<typeof openSqlite>;

export type SqlValue = string | number | Uint8Array | null;

/** The failures that a user can do something about. */
export type FailureKind = 'busy' | 'readOnly' | 'io' | 'corrupt' | 'full';

const RESULT_CODES: Partial<Record<number, FailureKind>> = {
  5: 'busy',
  6: 'busy',
  8: 'readOnly',
  10: 'io',
  11: 'corrupt',
  13: 'full',
  26: 'corrupt',
};

/** The low byte of SQLite's extended result code is its primary code. */
export const failureKindOf = (resultCode: number) => RESULT_CODES[resultCode & 0xff];

/** One synchronous connection to SQLite. Values are always bound, never spliced into the SQL. */
export type Database = {
  all: <TRow>(sql: string, ...values: SqlValue[]) => TRow[];
  /** The first column of each row. */
  column: <TValue>(sql: string, ...values: SqlValue[]) => TValue[];
  /** The first column of the first row. */
  value: <TValue>(sql: string, ...values: SqlValue[]) => TValue | undefined;
  run: (sql: string, ...values: SqlValue[]) => void;
  /** Runs any number of statements, which take no values. */
  exec: (sql: string) => void;
  /** Commits all that `change` writes, or none of it if that throws. Transactions do not nest. */
  transaction: (change: () => void) => void;
  /** What kind of failure an error from this connection is, if it is a known one. */
  failureKind: (error: unknown) => FailureKind | undefined;
};

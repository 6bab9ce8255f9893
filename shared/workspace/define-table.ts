import type { Mode } from './content/entry.js';
import { check, type Infer, type Schema } from './schema.js';

export type Row = { id: string };

/** A stored row that this version cannot use. It stays stored, untouched. */
export type UnreadableRow = { id: string; reason: 'invalid' | 'newer'; problem: string };

export type TableDefinition<TRow extends Row, TDocument extends string = never> = {
  /** Validates a stored row against each version, and migrates it to the latest. */
  read: (stored: Row) => { row: TRow } | { unreadable: UnreadableRow };
  latest: Schema<TRow>;
  documents: Record<TDocument, DocumentOptions>;
  /** Gives each row a content document of its own. */
  withDocument: <TName extends string>(
    name: TName,
    options?: DocumentOptions,
  ) => TableDefinition<TRow, TDocument | TName>;
};

export type DocumentOptions = {
  /** The mode that every document starts in. Without it, the first use decides. */
  initialMode?: Mode;
  /** The row's field that local edits set to the current time. Defaults to `updatedAt`. */
  touches?: string;
};

export type RowOf<TDefinition> = TDefinition extends { latest: Schema<infer TRow extends Row> }
  ? TRow
  : never;

type Versioned = Schema<Row & { _v: number }>;
type Last<TList extends unknown[]> = TList extends [...unknown[], infer TLast] ? TLast : never;
type LatestRow<TVersions extends Versioned[]> = Infer<Extract<Last<TVersions>, Versioned>>;

/** A table with one schema, which counts as version 1. */
export function defineTable<TSchema extends Schema<Row>>(
  schema: TSchema,
): TableDefinition<Infer<TSchema>>;
/** A table with several versions, oldest first, whose `_v` counts up from 1. */
export function defineTable<TVersions extends [Versioned, Versioned, ...Versioned[]]>(
  ...versions: TVersions
): {
  migrate: (
    toLatest: (row: Infer<TVersions[number]>) => LatestRow<TVersions>,
  ) => TableDefinition<LatestRow<TVersions>>;
};
export function defineTable(...versions: Schema<Row>[]): unknown {
  if (versions.length === 1) return describe(versions, (row) => row, {});
  return { migrate: (toLatest: (row: Row) => Row) => describe(versions, toLatest, {}) };
}

function describe(
  versions: Schema<Row>[],
  toLatest: (row: Row) => Row,
  documents: Record<string, DocumentOptions>,
): TableDefinition<Row, string> {
  const latest = versions.at(-1);
  if (!latest) throw new TypeError('A table needs a schema.');

  return {
    latest,
    documents,
    withDocument: (name, options = {}) =>
      describe(versions, toLatest, { ...documents, [name]: options }),
    read(stored) {
      const unreadable = (reason: UnreadableRow['reason'], problem: string) => ({
        unreadable: { id: stored.id, reason, problem },
      });
      const version = '_v' in stored && typeof stored._v === 'number' ? stored._v : 1;
      if (version > versions.length) {
        return unreadable('newer', `it has version ${version}, which is newer than this app`);
      }
      const schema = versions[version - 1] ?? latest;
      const checked = check(schema, stored);
      if (!checked.isValid) return unreadable('invalid', checked.problem);
      if (schema === latest) return { row: checked.value };
      try {
        const migrated = check(latest, toLatest(checked.value));
        return migrated.isValid ? { row: migrated.value } : unreadable('invalid', migrated.problem);
      } catch (error) {
        return unreadable('invalid', `its migration failed: ${String(error)}`);
      }
    },
  };
}

import type { Sqlite } from '../../node/sqlite.js';
import type { SpaceId } from '../../shared/notes/workspace.js';
import type { DocKey } from '../store/update-log.js';
import type { Part } from './entries.js';
import type { EntryId, Span, Vector } from './outer-log.js';

type Doc = DocKey['doc'];

/** `bytes` is `null` where the doc's whole state is due. */
export type OutboxRow = { id: number; doc: Doc; bytes: Uint8Array | null };

/** Forgets all that is known of a space on its relay. Its changes are no longer queued. */
export function forgetSpace(db: Sqlite, space: SpaceId) {
  for (const table of ['sync_spaces', 'sync_clocks', 'sync_entries', 'outbox', 'withheld']) {
    db.run(`DELETE FROM ${table} WHERE space = ?`, space);
  }
}

/** What this device knows of one space on the relay: the entries there, and what is yet to go. */
export function createLedger(db: Sqlite, space: SpaceId) {
  const IN_ROOM = 'FROM sync_entries WHERE space = ? AND room = ?';
  const queue = (doc: Doc, bytes: Uint8Array | null) =>
    db.run('INSERT INTO outbox (space, doc, bytes) VALUES (?, ?, ?)', space, doc, bytes);

  return {
    /** With a secret that is new to this device, every doc is due. */
    begin(publicId: string) {
      if (db.value('SELECT public_id FROM sync_spaces WHERE space = ?', space) === publicId) return;
      db.transaction(() => {
        forgetSpace(db, space);
        db.run('INSERT INTO sync_spaces VALUES (?, ?)', space, publicId);
        db.run(
          `INSERT INTO outbox (space, doc) SELECT DISTINCT space, doc FROM updates WHERE space = ?
           ORDER BY doc <> 'workspace'`,
          space,
        );
      });
    },

    /** For a room that the relay has lost some of: all that was in it is due again. */
    forgetRoom: (room: number) =>
      db.transaction(() => {
        db.run(
          `INSERT INTO outbox (space, doc) SELECT DISTINCT space, doc ${IN_ROOM} AND doc <> '' AND NOT is_unwanted`,
          space,
          room,
        );
        db.run(`DELETE ${IN_ROOM}`, space, room);
        db.run('DELETE FROM sync_clocks WHERE space = ? AND room = ?', space, room);
      }),

    vector(room: number): Vector {
      const rows = db.all<EntryId>(
        'SELECT client, clock FROM sync_clocks WHERE space = ? AND room = ?',
        space,
        room,
      );
      return new Map(rows.map(({ client, clock }) => [client, clock]));
    },
    advance: (room: number, clocks: Vector) =>
      clocks.forEach((clock, client) =>
        db.run('REPLACE INTO sync_clocks VALUES (?, ?, ?, ?)', space, room, client, clock),
      ),
    lastRoom: () =>
      db.value<number | null>('SELECT max(room) FROM sync_clocks WHERE space = ?', space) ?? 0,

    /** `doc` is '' for an entry that could not be read. */
    addEntry: (
      room: number,
      { client, clock }: EntryId,
      doc: Doc | '',
      size: number,
      { isUnwanted = false } = {},
    ) =>
      db.run(
        'REPLACE INTO sync_entries (space, room, client, clock, doc, size, is_unwanted) VALUES (?, ?, ?, ?, ?, ?, ?)',
        ...[space, room, client, clock, doc, size, Number(isUnwanted)],
      ),

    /** Keeps a part with its entry. Returns the whole update once this completes it. */
    addPart(
      room: number,
      { client, clock }: EntryId,
      doc: Doc,
      { group, count, bytes }: Part & { bytes: Uint8Array },
    ) {
      const WHERE = 'WHERE space = ? AND doc = ? AND part_of = ?';
      db.run(
        'UPDATE sync_entries SET part_of = ?, part = ? WHERE space = ? AND room = ? AND client = ? AND clock = ?',
        ...[group, bytes, space, room, client, clock],
      );
      if (db.value(`SELECT count(*) FROM sync_entries ${WHERE}`, space, doc, group) !== count)
        return undefined;
      const parts = db.column<Uint8Array>(
        `SELECT part FROM sync_entries ${WHERE} ORDER BY clock`,
        space,
        doc,
        group,
      );
      db.run(`UPDATE sync_entries SET part_of = NULL, part = NULL ${WHERE}`, space, doc, group);
      return new Uint8Array(Buffer.concat(parts));
    },

    entriesIn: (room: number, { client, clock, length }: Span) =>
      db.all<EntryId & { doc: Doc | ''; size: number; isUnwanted: number }>(
        `SELECT client, clock, doc, size, is_unwanted AS isUnwanted ${IN_ROOM} AND client = ? AND clock >= ? AND clock < ?`,
        ...[space, room, client, clock, clock + length],
      ),
    removeEntry: (room: number, { client, clock }: EntryId) =>
      db.run(`DELETE ${IN_ROOM} AND client = ? AND clock = ?`, space, room, client, clock),

    /** The doc's entries that this device has merged, and so may replace. */
    mergedEntries: (room: number, doc: Doc) =>
      db.all<Span>(
        `SELECT client, clock, 1 AS length FROM sync_entries INDEXED BY sync_entries_by_doc
         WHERE space = ? AND doc = ? AND room = ? AND part_of IS NULL`,
        ...[space, doc, room],
      ),
    unwantedEntries: () =>
      db.all<Span & { room: number }>(
        'SELECT room, client, clock, 1 AS length FROM sync_entries INDEXED BY sync_entries_unwanted WHERE space = ? AND is_unwanted LIMIT 20000',
        space,
      ),
    unreadableCount: () =>
      db.value<number>(
        "SELECT count(*) FROM sync_entries WHERE space = ? AND doc = '' AND size > 0",
        space,
      ) ?? 0,

    roomOf: (doc: Doc) =>
      db.value<number | null>(
        'SELECT max(room) FROM sync_entries INDEXED BY sync_entries_by_doc WHERE space = ? AND doc = ?',
        space,
        doc,
      ) ?? undefined,
    roomSize: (room: number) => db.value<number>(`SELECT total(size) ${IN_ROOM}`, space, room) ?? 0,
    /** The bytes that a doc's merged entries take in a room. */
    footprint: (room: number, doc: Doc) =>
      db.value<number>(
        'SELECT total(size) FROM sync_entries INDEXED BY sync_entries_by_doc WHERE space = ? AND doc = ? AND room = ? AND part_of IS NULL',
        ...[space, doc, room],
      ) ?? 0,
    docsWithManyEntries: (count: number) =>
      db.column<Doc>(
        "SELECT doc FROM sync_entries WHERE space = ? AND doc <> '' GROUP BY doc HAVING count(*) > ?",
        space,
        count,
      ),

    queue,
    withhold: (doc: Doc) => db.run('INSERT OR IGNORE INTO withheld VALUES (?, ?)', space, doc),
    /** Makes due each withheld doc whose note is back. */
    release(isGone: (doc: Doc) => boolean) {
      for (const doc of db.column<Doc>('SELECT doc FROM withheld WHERE space = ?', space)) {
        if (isGone(doc)) continue;
        queue(doc, null);
        db.run('DELETE FROM withheld WHERE space = ? AND doc = ?', space, doc);
      }
    },
    outbox: (afterId: number, limit: number) =>
      db.all<OutboxRow>(
        'SELECT id, doc, bytes FROM outbox WHERE space = ? AND id > ? ORDER BY id LIMIT ?',
        space,
        afterId,
        limit,
      ),
    outboxCount: () =>
      db.value<number>('SELECT count(DISTINCT doc) FROM outbox WHERE space = ?', space) ?? 0,
    isWholeDue: (doc: Doc) =>
      db.value(
        'SELECT 1 FROM outbox INDEXED BY outbox_by_doc WHERE space = ? AND doc = ? AND bytes IS NULL',
        space,
        doc,
      ) !== undefined,
    clearOutbox: (doc: Doc) => db.run('DELETE FROM outbox WHERE space = ? AND doc = ?', space, doc),
    markSent: (id: number) => db.run('DELETE FROM outbox WHERE id = ?', id),
  };
}

export type Ledger = ReturnType<typeof createLedger>;

import type { Sqlite } from '../../../node/sqlite.js';
import type { SpaceId } from '../../notes/workspace.js';
import type { DocKey } from '../storage/update-log.js';
import type { Part } from './entries.js';
import type { EntryId, Span, Vector } from '../yjs/outer-log.js';
import { joinParts } from './parts.js';

type Doc = DocKey['doc'];

/** `bytes` is `null` where the doc's whole state is due. */
export type OutboxRow = { id: number; doc: Doc; bytes: Uint8Array | null };

/** Forgets all that is known of a space on its relay. Its changes are no longer queued. */
export function forgetSpace(db: Sqlite, space: SpaceId) {
  const tables = ['sync_spaces', 'sync_clocks', 'sync_entries', 'outbox', 'withheld', 'incomplete'];
  for (const table of tables) {
    db.run(`DELETE FROM ${table} WHERE space = ?`, space);
  }
}

/** What this device knows of one space on the relay: the entries there, and what is yet to go. */
export function createLedger(db: Sqlite, space: SpaceId) {
  const IN_ROOM = 'FROM sync_entries WHERE space = ? AND room = ?';
  const queue = (doc: Doc, bytes: Uint8Array | null) =>
    db.run('INSERT INTO outbox (space, doc, bytes) VALUES (?, ?, ?)', space, doc, bytes);
  const IN_GROUP = 'WHERE space = ? AND doc = ? AND part_of = ?';
  const incompleteDocs = () => db.column<Doc>('SELECT doc FROM incomplete WHERE space = ?', space);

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

    /**
     * Has the entries that were skipped as a newer version's sent again. Russet may have been
     * updated since, or they may only have been altered on their way.
     */
    askAgainForUnreadable: () =>
      db.run(
        `UPDATE sync_clocks SET clock = skipped.clock
         FROM (SELECT room, client, min(clock) AS clock FROM sync_entries INDEXED BY sync_entries_by_doc
               WHERE space = ?1 AND doc = '' AND size > 0 GROUP BY room, client) AS skipped
         WHERE space = ?1 AND sync_clocks.room = skipped.room AND sync_clocks.client = skipped.client`,
        space,
      ),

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
      { group, index, count, bytes }: Part & { bytes: Uint8Array },
    ) {
      db.run(
        `UPDATE sync_entries SET part_of = ?, part = ?, part_index = ?, part_count = ?
         WHERE space = ? AND room = ? AND client = ? AND clock = ?`,
        ...[group, bytes, index, count, space, room, client, clock],
      );
      // Parts that were given up have no bytes, and those that an older Russet kept have no index.
      const USABLE = `FROM sync_entries ${IN_GROUP} AND part IS NOT NULL AND part_index IS NOT NULL`;
      const held = db.value<number>(`SELECT count(*) ${USABLE}`, space, doc, group) ?? 0;
      if (held < count) return undefined;
      const parts = db.all<{ index: number; count: number; bytes: Uint8Array }>(
        `SELECT part_index AS "index", part_count AS count, part AS bytes ${USABLE}`,
        ...[space, doc, group],
      );
      const whole = joinParts(parts);
      if (whole) {
        db.run(
          `UPDATE sync_entries SET part_of = NULL, part = NULL ${IN_GROUP}`,
          space,
          doc,
          group,
        );
      }
      return whole;
    },

    incompleteDocs,
    markIncomplete: (doc: Doc) =>
      db.run('INSERT OR IGNORE INTO incomplete VALUES (?, ?)', space, doc),
    markComplete: (doc: Doc) =>
      db.run('DELETE FROM incomplete WHERE space = ? AND doc = ?', space, doc),

    /**
     * Gives up on groups whose missing parts will never come. A group's parts have consecutive
     * clocks, so that is known once the room has been read past the last. Deleting one of its entries
     * makes each device that has the doc send it again. The rest show other devices what is missing.
     */
    giveUpBrokenGroups(room: number) {
      for (const doc of incompleteDocs()) {
        const broken = db.all<{ entry: number; name: string }>(
          `SELECT max(entries.rowid) AS entry, part_of AS name
           FROM sync_entries AS entries INDEXED BY sync_entries_by_doc
           JOIN sync_clocks AS clocks USING (space, room, client)
           WHERE space = ? AND doc = ? AND room = ? AND part IS NOT NULL
             AND clocks.clock >= entries.clock - part_index + part_count
           GROUP BY part_of`,
          ...[space, doc, room],
        );
        for (const { entry, name } of broken) {
          db.run('UPDATE sync_entries SET is_unwanted = 1 WHERE rowid = ?', entry);
          db.run(`UPDATE sync_entries SET part = NULL ${IN_GROUP}`, space, doc, name);
        }
      }
    },

    entriesIn: (room: number, { client, clock, length }: Span) =>
      db.all<EntryId & { doc: Doc | ''; size: number; isUnwanted: number; isUnjoined: number }>(
        `SELECT client, clock, doc, size, is_unwanted AS isUnwanted, part_of IS NOT NULL AS isUnjoined
         ${IN_ROOM} AND client = ? AND clock >= ? AND clock < ?`,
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

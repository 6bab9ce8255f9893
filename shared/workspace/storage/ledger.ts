// What this device knows the relay to hold: how far each room has been read, and which doc each
// sealed entry there belongs to. So a restart downloads only what is new.
import type { Database } from '../ports/database.js';
import type { EntryId, Span, Vector } from '../yjs/room-updates.js';
import type { DocName, SpaceId } from './doc-key.js';
import type { LogWrite } from './log-types.js';
import { addColumn } from './schema-changes.js';

export const LEDGER_TABLES = `
  -- Each room's state vector, as far as this device has read it.
  CREATE TABLE IF NOT EXISTS sync_clocks (
    space TEXT NOT NULL, room INTEGER NOT NULL, client INTEGER NOT NULL, clock INTEGER NOT NULL,
    PRIMARY KEY (space, room, client)
  ) STRICT, WITHOUT ROWID;

  -- The sealed entries that each room holds, without their content.
  CREATE TABLE IF NOT EXISTS sync_entries (
    space TEXT NOT NULL, room INTEGER NOT NULL, client INTEGER NOT NULL, clock INTEGER NOT NULL,
    doc TEXT NOT NULL, -- '' if it could not be read
    size INTEGER NOT NULL,
    is_unwanted INTEGER NOT NULL, -- to be deleted from the room
    part_of TEXT, -- with the next three columns, for part of an update whose other parts have not come
    part BLOB,
    part_index INTEGER,
    part_count INTEGER,
    announcement BLOB, -- the sealed entry, if it is an announcement
    UNIQUE (space, room, client, clock)
  ) STRICT;
  CREATE INDEX IF NOT EXISTS sync_entries_by_doc ON sync_entries (space, doc, room);
  CREATE INDEX IF NOT EXISTS sync_entries_unwanted ON sync_entries (space) WHERE is_unwanted;

  -- Docs of which some parts of a long update have come, and the rest have not.
  CREATE TABLE IF NOT EXISTS incomplete (
    space TEXT NOT NULL, doc TEXT NOT NULL, PRIMARY KEY (space, doc)
  ) STRICT, WITHOUT ROWID;
`;

/** Stands for the doc of an entry that could not be read, or that belongs to no doc. */
export const UNREADABLE = '';

/** One piece of a long update. `group` names the update, which has `count` parts. */
export type Part = { group: string; index: number; count: number; bytes: Uint8Array };

export type LedgerEntry = EntryId & {
  doc: DocName | typeof UNREADABLE;
  size: number;
  /** This device means to delete it from the room. */
  isUnwanted: boolean;
  /** It is a part of an update that this device has not put together. */
  isUnjoined: boolean;
};

/** One space's rows in the `sync_clocks`, `sync_entries` and `incomplete` tables, which this owns. */
export type Ledger = {
  /** How far the room has been read. */
  vector: (room: number) => Vector;
  /** Moves the given clients' clocks on. */
  advance: (room: number, clocks: Vector) => void;
  /** The highest room that anything has been read from. */
  lastRoom: () => number;
  /**
   * Moves the clocks back, so that entries which were skipped as a newer version's come again. The
   * program may have been updated since, or they may only have been altered on their way.
   */
  rewindToUnreadable: () => void;
  /** Forgets a room. Returns the docs that had entries there, and are still wanted. */
  forgetRoom: (room: number) => DocName[];
  forgetAll: () => void;

  addEntry: (room: number, entry: Omit<LedgerEntry, 'isUnjoined'>) => void;
  removeEntry: (room: number, id: EntryId) => void;
  entriesIn: (room: number, span: Span) => LedgerEntry[];
  /** The doc's entries that this device has merged, and so may replace. */
  mergedEntries: (room: number, doc: DocName) => Span[];
  unwantedEntries: () => (Span & { room: number })[];
  countUnreadable: () => number;

  addAnnouncement: (room: number, id: EntryId, sealed: Uint8Array) => void;
  /** Those that are in the rooms, and that this device does not mean to delete. */
  announcements: () => (EntryId & { room: number; sealed: Uint8Array })[];
  markUnwanted: (room: number, id: EntryId) => void;

  /** Keeps a part with its entry. Returns its group's parts once there are enough to be all. */
  addPart: (room: number, id: EntryId, doc: DocName, part: Part) => Part[] | undefined;
  /** Lets go of a group's bytes, which have been put together. */
  markJoined: (doc: DocName, group: string) => void;
  /**
   * Gives up on groups whose missing parts will never come. A group's parts have consecutive
   * clocks, so that is known once the room has been read past the last. One of its entries becomes
   * unwanted, and deleting that makes each device that has the doc send it again. The rest stay,
   * and show other devices that something is missing.
   */
  giveUpOnMissingParts: (room: number) => void;
  incompleteDocs: () => DocName[];
  markIncomplete: (doc: DocName) => void;
  markComplete: (doc: DocName) => void;

  /** The last room that has entries of the doc. */
  roomOf: (doc: DocName) => number | undefined;
  /** The bytes that all entries take in a room. */
  roomSize: (room: number) => number;
  /** The bytes that a doc's merged entries take in a room. */
  footprint: (room: number, doc: DocName) => number;
  docsWithMoreEntriesThan: (count: number) => DocName[];
};

const IN_ROOM = 'FROM sync_entries WHERE space = ? AND room = ?';
const OF_DOC = 'FROM sync_entries INDEXED BY sync_entries_by_doc WHERE space = ? AND doc = ?';
const MERGED = `${OF_DOC} AND room = ? AND part_of IS NULL`;
const IN_GROUP = 'WHERE space = ? AND doc = ? AND part_of = ?';
// Parts that were given up have no bytes, and those that an older version kept have no index.
const USABLE_PARTS = `FROM sync_entries ${IN_GROUP} AND part IS NOT NULL AND part_index IS NOT NULL`;

export function upgradeLedgerTables(db: Database) {
  addColumn(db, 'sync_entries', 'part_index', 'INTEGER');
  addColumn(db, 'sync_entries', 'part_count', 'INTEGER');
  addColumn(db, 'sync_entries', 'announcement', 'BLOB');
}

function forgetSpace(db: Database, space: SpaceId) {
  db.run('DELETE FROM sync_clocks WHERE space = ?', space);
  db.run('DELETE FROM sync_entries WHERE space = ?', space);
  db.run('DELETE FROM incomplete WHERE space = ?', space);
}

/** Keeps the ledger in step with the update log, in the log's own transaction. */
export function followInLedger(db: Database, write: LogWrite) {
  if (write.kind === 'space-removed') forgetSpace(db, write.space);
  if (write.kind !== 'removed') return;
  const sql = 'UPDATE sync_entries SET is_unwanted = 1, part = NULL WHERE space = ? AND doc = ?';
  db.run(sql, write.key.space, write.key.doc);
}

export function createLedger(db: Database, space: SpaceId): Ledger {
  function incompleteDocs() {
    return db.column<DocName>('SELECT doc FROM incomplete WHERE space = ?', space);
  }

  function findBrokenGroups(room: number, doc: DocName) {
    return db.all<{ rowid: number; group: string }>(
      `SELECT max(entries.rowid) AS rowid, part_of AS "group"
       FROM sync_entries AS entries INDEXED BY sync_entries_by_doc
       JOIN sync_clocks AS clocks USING (space, room, client)
       WHERE space = ? AND doc = ? AND room = ? AND part IS NOT NULL
         AND clocks.clock >= entries.clock - part_index + part_count
       GROUP BY part_of`,
      space,
      doc,
      room,
    );
  }

  return {
    vector(room) {
      const sql = 'SELECT client, clock FROM sync_clocks WHERE space = ? AND room = ?';
      const rows = db.all<EntryId>(sql, space, room);
      return new Map(rows.map(({ client, clock }) => [client, clock]));
    },
    advance(room, clocks) {
      for (const [client, clock] of clocks) {
        db.run('REPLACE INTO sync_clocks VALUES (?, ?, ?, ?)', space, room, client, clock);
      }
    },
    lastRoom: () => db.value('SELECT max(room) FROM sync_clocks WHERE space = ?', space) ?? 0,
    rewindToUnreadable() {
      db.run(
        `UPDATE sync_clocks SET clock = skipped.clock
         FROM (SELECT room, client, min(clock) AS clock FROM sync_entries INDEXED BY sync_entries_by_doc
               WHERE space = ?1 AND doc = '' AND size > 0 GROUP BY room, client) AS skipped
         WHERE space = ?1 AND sync_clocks.room = skipped.room AND sync_clocks.client = skipped.client`,
        space,
      );
    },
    forgetRoom(room) {
      const sql = `SELECT DISTINCT doc ${IN_ROOM} AND doc <> '' AND NOT is_unwanted`;
      const docs = db.column<DocName>(sql, space, room);
      db.run(`DELETE ${IN_ROOM}`, space, room);
      db.run('DELETE FROM sync_clocks WHERE space = ? AND room = ?', space, room);
      return docs;
    },
    forgetAll: () => forgetSpace(db, space),

    addEntry(room, { client, clock, doc, size, isUnwanted }) {
      const sql = `REPLACE INTO sync_entries (space, room, client, clock, doc, size, is_unwanted)
        VALUES (?, ?, ?, ?, ?, ?, ?)`;
      db.run(sql, space, room, client, clock, doc, size, Number(isUnwanted));
    },
    removeEntry(room, { client, clock }) {
      db.run(`DELETE ${IN_ROOM} AND client = ? AND clock = ?`, space, room, client, clock);
    },
    entriesIn(room, { client, clock, length }) {
      type Row = Omit<LedgerEntry, 'isUnwanted' | 'isUnjoined'> & {
        unwanted: number;
        group: string | null;
      };
      const sql = `SELECT client, clock, doc, size, is_unwanted AS unwanted, part_of AS "group"
        ${IN_ROOM} AND client = ? AND clock >= ? AND clock < ?`;
      const rows = db.all<Row>(sql, space, room, client, clock, clock + length);
      return rows.map(({ unwanted, group, ...entry }) => ({
        ...entry,
        isUnwanted: unwanted === 1,
        isUnjoined: group !== null,
      }));
    },
    mergedEntries(room, doc) {
      return db.all(`SELECT client, clock, 1 AS length ${MERGED}`, space, doc, room);
    },
    unwantedEntries() {
      return db.all(
        `SELECT room, client, clock, 1 AS length FROM sync_entries INDEXED BY sync_entries_unwanted
         WHERE space = ? AND is_unwanted LIMIT 20000`,
        space,
      );
    },
    countUnreadable: () =>
      db.value(`SELECT count(*) ${OF_DOC} AND size > 0`, space, UNREADABLE) ?? 0,

    addAnnouncement(room, { client, clock }, sealed) {
      const sql = `REPLACE INTO sync_entries (space, room, client, clock, doc, size, is_unwanted, announcement)
        VALUES (?, ?, ?, ?, ?, 0, 0, ?)`;
      db.run(sql, space, room, client, clock, UNREADABLE, sealed);
    },
    announcements() {
      const sql = `SELECT room, client, clock, announcement AS sealed ${OF_DOC}
        AND announcement IS NOT NULL AND NOT is_unwanted`;
      return db.all(sql, space, UNREADABLE);
    },
    markUnwanted(room, { client, clock }) {
      const sql = `UPDATE sync_entries SET is_unwanted = 1
        WHERE space = ? AND room = ? AND client = ? AND clock = ?`;
      db.run(sql, space, room, client, clock);
    },

    addPart(room, { client, clock }, doc, { group, index, count, bytes }) {
      const keep = `UPDATE sync_entries SET part_of = ?, part = ?, part_index = ?, part_count = ?
        WHERE space = ? AND room = ? AND client = ? AND clock = ?`;
      db.run(keep, group, bytes, index, count, space, room, client, clock);
      const held = db.value<number>(`SELECT count(*) ${USABLE_PARTS}`, space, doc, group) ?? 0;
      if (held < count) return undefined;
      const columns =
        'part_of AS "group", part_index AS "index", part_count AS count, part AS bytes';
      return db.all(`SELECT ${columns} ${USABLE_PARTS}`, space, doc, group);
    },
    markJoined(doc, group) {
      db.run(`UPDATE sync_entries SET part_of = NULL, part = NULL ${IN_GROUP}`, space, doc, group);
    },
    giveUpOnMissingParts(room) {
      for (const doc of incompleteDocs()) {
        for (const { rowid, group } of findBrokenGroups(room, doc)) {
          db.run('UPDATE sync_entries SET is_unwanted = 1 WHERE rowid = ?', rowid);
          db.run(`UPDATE sync_entries SET part = NULL ${IN_GROUP}`, space, doc, group);
        }
      }
    },
    incompleteDocs,
    markIncomplete: (doc) => db.run('INSERT OR IGNORE INTO incomplete VALUES (?, ?)', space, doc),
    markComplete: (doc) => db.run('DELETE FROM incomplete WHERE space = ? AND doc = ?', space, doc),

    roomOf: (doc) => db.value<number | null>(`SELECT max(room) ${OF_DOC}`, space, doc) ?? undefined,
    roomSize: (room) => db.value(`SELECT total(size) ${IN_ROOM}`, space, room) ?? 0,
    footprint: (room, doc) => db.value(`SELECT total(size) ${MERGED}`, space, doc, room) ?? 0,
    docsWithMoreEntriesThan(count) {
      return db.column(
        "SELECT doc FROM sync_entries WHERE space = ? AND doc <> '' GROUP BY doc HAVING count(*) > ?",
        space,
        count,
      );
    },
  };
}

import type { BodyKey } from '../../notes/library.js';
import type { NoteId, SpaceId } from '../../notes/workspace.js';
import type { Database } from '../../workspace/ports/database.js';

export const FILE_USES_TABLE = `
  -- Every attachment that each note has held. It is trusted if this device's user put it there.
  CREATE TABLE IF NOT EXISTS file_uses (
    hash TEXT NOT NULL, space TEXT NOT NULL, doc TEXT NOT NULL, is_trusted INTEGER NOT NULL,
    PRIMARY KEY (hash, space, doc)
  ) STRICT, WITHOUT ROWID;
  CREATE INDEX IF NOT EXISTS file_uses_by_doc ON file_uses (doc);
`;

/** Stands for a note that was deleted for good, until the relay's copy of its file is gone too. */
const ERASED = '';

/** Owns the `file_uses` table. A use is one note's having held one attachment, now or ever. */
export type FileUses = {
  /** A use that is trusted stays so. */
  add: (hash: string, key: BodyKey, isTrusted: boolean) => void;
  /** Gives one note the uses of another. */
  copy: (from: BodyKey, to: BodyKey) => void;
  remove: (hash: string, doc: NoteId) => void;
  /** Removes a note's uses in every space, and returns their hashes. */
  removeAllFor: (doc: NoteId) => string[];
  trustAll: (hash: string, space: SpaceId) => void;

  isUsed: (hash: string) => boolean;
  usesAnyFile: (doc: NoteId) => boolean;
  /** In any space. */
  hashesUsedBy: (doc: NoteId) => string[];
  /** Whether the note has a trusted use of it, in any space. */
  isTrustedIn: (hash: string, doc: NoteId) => boolean;
  hasUntrustedUse: (hash: string, space: SpaceId) => boolean;
  notesUsing: (hash: string, space: SpaceId) => NoteId[];
  /** All that the space uses, and those that are marked erased. */
  hashesIn: (space: SpaceId) => string[];

  /** Remembers that a note which held it was deleted for good. */
  markErased: (hash: string, space: SpaceId) => void;
  wasErased: (hash: string, space: SpaceId) => boolean;
  forgetErased: (hash: string, space: SpaceId) => void;
};

const IN_SPACE = 'FROM file_uses WHERE hash = ? AND space = ?';

export function createFileUses(db: Database): FileUses {
  function exists(from: string, ...values: string[]) {
    return db.value(`SELECT 1 ${from} LIMIT 1`, ...values) === 1;
  }

  function insert(hash: string, space: SpaceId, doc: string, isTrusted: boolean) {
    const sql = `INSERT INTO file_uses VALUES (?, ?, ?, ?)
      ON CONFLICT DO UPDATE SET is_trusted = max(is_trusted, excluded.is_trusted)`;
    db.run(sql, hash, space, doc, Number(isTrusted));
  }

  return {
    add: (hash, { space, doc }, isTrusted) => insert(hash, space, doc, isTrusted),
    copy(from, to) {
      const sql = `INSERT OR IGNORE INTO file_uses
        SELECT hash, ?, ?, is_trusted FROM file_uses WHERE space = ? AND doc = ?`;
      db.run(sql, to.space, to.doc, from.space, from.doc);
    },
    remove: (hash, doc) => db.run('DELETE FROM file_uses WHERE hash = ? AND doc = ?', hash, doc),
    removeAllFor: (doc) => db.column('DELETE FROM file_uses WHERE doc = ? RETURNING hash', doc),
    trustAll(hash, space) {
      db.run('UPDATE file_uses SET is_trusted = 1 WHERE hash = ? AND space = ?', hash, space);
    },

    isUsed: (hash) => exists('FROM file_uses WHERE hash = ? AND doc <> ?', hash, ERASED),
    usesAnyFile: (doc) => exists('FROM file_uses WHERE doc = ?', doc),
    hashesUsedBy: (doc) => db.column('SELECT DISTINCT hash FROM file_uses WHERE doc = ?', doc),
    isTrustedIn(hash, doc) {
      return exists('FROM file_uses WHERE hash = ? AND doc = ? AND is_trusted', hash, doc);
    },
    hasUntrustedUse(hash, space) {
      return exists(`${IN_SPACE} AND doc <> ? AND NOT is_trusted`, hash, space, ERASED);
    },
    notesUsing: (hash, space) =>
      db.column(`SELECT doc ${IN_SPACE} AND doc <> ?`, hash, space, ERASED),
    hashesIn: (space) => db.column('SELECT DISTINCT hash FROM file_uses WHERE space = ?', space),

    markErased: (hash, space) => insert(hash, space, ERASED, false),
    wasErased: (hash, space) => exists(`${IN_SPACE} AND doc = ?`, hash, space, ERASED),
    forgetErased: (hash, space) => db.run(`DELETE ${IN_SPACE} AND doc = ?`, hash, space, ERASED),
  };
}

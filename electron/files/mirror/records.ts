// What the mirror remembers of a folder. It is stored through the writer's queue, so a record
// commits in the same transaction as the edit that it accounts for.
import type { FolderId, NoteId } from '../../../shared/notes/workspace.js';
import type { SqlValue } from '../../../shared/workspace/ports/database.js';
import type { Storage } from '../../../shared/host/storage.js';
import { nameKey } from '../note-file/layout.js';
import type { Base } from './base.js';
import { afterMove, isUnder, nameOf, type Move } from './disk.js';
import { createKnownTargets, type KnownTargets } from './known-targets.js';
import { usesOf, type Uses } from './uses.js';

const PAGE = 200;

const TABLES = `
  CREATE TABLE IF NOT EXISTS mirror_roots (
    id INTEGER PRIMARY KEY, path TEXT NOT NULL UNIQUE, inode TEXT NOT NULL
  ) STRICT;
  CREATE TABLE IF NOT EXISTS mirror_directories (
    root INTEGER NOT NULL, id TEXT NOT NULL, record TEXT NOT NULL, PRIMARY KEY (root, id)
  ) STRICT, WITHOUT ROWID;
  CREATE TABLE IF NOT EXISTS mirror_files (
    id TEXT NOT NULL, root INTEGER NOT NULL, record TEXT NOT NULL,
    is_due INTEGER NOT NULL, -- the note's body may have changed since its file was written
    PRIMARY KEY (id, root)
  ) STRICT, WITHOUT ROWID;
  CREATE TABLE IF NOT EXISTS mirror_bases (
    root INTEGER NOT NULL, id TEXT NOT NULL, hash TEXT NOT NULL, base TEXT NOT NULL,
    state BLOB NOT NULL, UNIQUE (root, id, hash)
  ) STRICT;
  -- A trigger also sees the changes that are made while the mirror is not loaded.
  CREATE TRIGGER IF NOT EXISTS mirror_due AFTER INSERT ON updates BEGIN
    UPDATE mirror_files SET is_due = 1 WHERE id = new.doc AND NOT is_due;
  END;
`;

export type FileRecord = {
  id: NoteId;
  /** `null` while the note has no file, as in the trash. */
  path: string | null;
  /** The file's `signatureOf`. If it is '', the next scan reads the file. */
  signature: string;
  /** The hash of the bytes last written or taken in. Their base is stored under it. */
  hash: string;
  /** A hash of the note that those bytes stand for. If it is '', the file is written again. */
  fingerprint: string;
  /** The name that it had, while it has no file. */
  formerName?: string;
  /** The note's title when the file got its name. */
  title: string;
  isPinned: boolean;
  /**
   * Russet has made these moves, and has yet to correct the file's links for them. `directory` is where
   * the file lay before the first.
   */
  stale?: { directory: string; moves: Move[] };
  /** Russet may not add the note's id to the file. */
  hasNoId?: boolean;
  /** Such a file is a copy that still has this id of its original. */
  copiedId?: NoteId;
  /** A write under way. It has happened if, and only if, the temporary file is gone. */
  next?: { temporary: string; record: FileRecord };
};

export type DirectoryRecord = {
  id: FolderId;
  path: string;
  /** The folder's name at the time when the directory was named. */
  name: string;
  /** The directory's `identityOf`. */
  identity: string;
};

/** Changes show in memory at once, and reach the database with the writer's next commit. */
export type Records = {
  files: ReadonlyMap<NoteId, FileRecord>;
  /** The records of the notes that have a file. */
  byPath: ReadonlyMap<string, FileRecord>;
  directories: ReadonlyMap<FolderId, DirectoryRecord>;
  directoryAt: (path: string) => DirectoryRecord | undefined;
  /**
   * The note whose file has this path. Case and Unicode form are ignored, as they are on some file
   * systems.
   */
  holderOf: (path: string) => NoteId | undefined;

  /** Fills the maps. Resolves to the notes whose bodies changed after their files were written. */
  load: (pace: () => Promise<void>) => Promise<NoteId[]>;
  /** Commits all that the writer has queued, or throws. */
  commit: () => void;

  /** The root's inode when it was last in step, or '' if it never was. */
  inode: () => string;
  setInode: (inode: string) => void;

  /** Also deletes the bases that the record no longer needs. */
  save: (record: FileRecord) => void;
  /** Records that the note's file has all of its changes. */
  markCurrent: (id: NoteId) => void;
  forget: (id: NoteId) => void;

  /** Commits first, as bases are not kept in memory. */
  baseOf: (record: FileRecord) => Base | undefined;
  saveBase: (record: FileRecord, base: Base) => void;
  /** What a file's base refers to, if anything. */
  usesOf: (record: FileRecord) => Uses | undefined;
  /** The files that refer to anything. */
  allUses: () => { record: FileRecord; uses: Uses }[];
  targets: KnownTargets;
  /** The attachments of files that have since changed or gone. Whoever deals with one deletes it here. */
  released: Set<string>;

  saveDirectory: (record: DirectoryRecord) => void;
  forgetDirectory: (id: FolderId) => void;
  /** Follows a directory that has moved. Returns the new records of the files in it. */
  moveAll: (from: string, to: string) => FileRecord[];
};

export function openRecords({ db, writer }: Storage, rootPath: string): Records {
  db.exec(TABLES);
  db.run("INSERT OR IGNORE INTO mirror_roots (path, inode) VALUES (?, '')", rootPath);
  const root = db.value<number>('SELECT id FROM mirror_roots WHERE path = ?', rootPath) ?? 0;
  const files = new Map<NoteId, FileRecord>();
  const byPath = new Map<string, FileRecord>();
  const byKey = new Map<string, NoteId>();
  const usesByBase = new Map<string, Uses>();
  const released = new Set<string>();
  const targets = createKnownTargets();
  const directories = new Map<FolderId, DirectoryRecord>();
  const directoriesByPath = new Map<string, DirectoryRecord>();

  /** Queues a statement. Its first parameter is always the root's id. */
  const store = (sql: string, ...values: SqlValue[]) =>
    writer.enqueue({ run: () => db.run(sql, root, ...values) });

  function commit() {
    if (!writer.flush()) throw new Error(writer.problem ?? 'The notes could not be saved.');
  }

  function unlist(id: NoteId) {
    const path = files.get(id)?.path;
    if (path && byPath.get(path)?.id === id) byPath.delete(path);
    if (path && byKey.get(nameKey(path)) === id) byKey.delete(nameKey(path));
  }

  function list(record: FileRecord) {
    unlist(record.id);
    files.set(record.id, record);
    if (!record.path) return;
    byPath.set(record.path, record);
    byKey.set(nameKey(record.path), record.id);
  }

  const baseKey = ({ id, hash }: { id: NoteId; hash: string }) => `${id} ${hash}`;

  function rememberUses(record: { id: NoteId; hash: string }, base: Omit<Base, 'state'>) {
    const uses = usesOf(base);
    if (uses) usesByBase.set(baseKey(record), uses);
    else usesByBase.delete(baseKey(record));
    targets.remember(base);
  }

  /** Notes that a file no longer has its recorded text. */
  function release(record: FileRecord | undefined, isBaseKept: boolean) {
    if (!record) return;
    for (const { hash } of usesByBase.get(baseKey(record))?.files ?? []) released.add(hash);
    if (!isBaseKept) usesByBase.delete(baseKey(record));
  }

  function save(record: FileRecord) {
    const before = files.get(record.id);
    if (!record.path && before?.path) record.formerName = nameOf(before.path);
    const isBaseKept = before?.hash === record.hash;
    if (!isBaseKept || !record.path) release(before, isBaseKept);
    list(record);
    store(
      'INSERT INTO mirror_files VALUES (?2, ?1, ?3, 1) ON CONFLICT DO UPDATE SET record = ?3',
      record.id,
      JSON.stringify(record),
    );
    if (before && (before.next || before.hash !== record.hash)) {
      store(
        'DELETE FROM mirror_bases WHERE root = ? AND id = ? AND hash NOT IN (?, ?)',
        record.id,
        record.hash,
        record.next?.record.hash ?? '',
      );
    }
  }

  function unlistDirectory(id: FolderId) {
    const path = directories.get(id)?.path ?? '';
    if (directoriesByPath.get(path)?.id === id) directoriesByPath.delete(path);
    directories.delete(id);
  }

  function listDirectory(record: DirectoryRecord) {
    unlistDirectory(record.id);
    directories.set(record.id, record);
    directoriesByPath.set(record.path, record);
  }

  function saveDirectory(record: DirectoryRecord) {
    listDirectory(record);
    store('REPLACE INTO mirror_directories VALUES (?, ?, ?)', record.id, JSON.stringify(record));
  }

  function baseOf({ id, hash }: FileRecord): Base | undefined {
    commit();
    const [row] = db.all<{ base: string; state: Uint8Array }>(
      'SELECT base, state FROM mirror_bases WHERE root = ? AND id = ? AND hash = ?',
      root,
      id,
      hash,
    );
    return row && { ...(JSON.parse(row.base) as Base), state: row.state };
  }

  return {
    files,
    byPath,
    directories,
    directoryAt: (path) => directoriesByPath.get(path),
    holderOf: (path) => byKey.get(nameKey(path)),
    commit,
    save,
    saveDirectory,

    async load(pace) {
      const sql = 'SELECT record FROM mirror_directories WHERE root = ?';
      for (const each of db.column<string>(sql, root)) {
        listDirectory(JSON.parse(each) as DirectoryRecord);
      }
      const due: NoteId[] = [];
      let after: string | undefined = '';
      while (after !== undefined) {
        const rows: { id: NoteId; record: string; is_due: number }[] = db.all(
          `SELECT * FROM mirror_files WHERE root = ? AND id > ? ORDER BY id LIMIT ${PAGE}`,
          root,
          after,
        );
        for (const { id, record, is_due } of rows) {
          list(JSON.parse(record) as FileRecord);
          if (is_due) due.push(id);
        }
        const last = rows.at(-1)?.id;
        const bases = db.all<{ id: NoteId; hash: string; base: string }>(
          'SELECT id, hash, base FROM mirror_bases WHERE root = ? AND id > ? AND id <= ?',
          root,
          after,
          last ?? '',
        );
        for (const row of bases) rememberUses(row, JSON.parse(row.base) as Base);
        after = last;
        await pace();
      }
      return due;
    },

    inode: () => db.value<string>('SELECT inode FROM mirror_roots WHERE id = ?', root) ?? '',
    setInode: (inode) => store('UPDATE mirror_roots SET inode = ?2 WHERE id = ?1', inode),

    markCurrent: (id) =>
      store('UPDATE mirror_files SET is_due = 0 WHERE root = ? AND id = ? AND is_due', id),

    forget(id) {
      release(files.get(id), false);
      unlist(id);
      files.delete(id);
      for (const table of ['mirror_files', 'mirror_bases']) {
        store(`DELETE FROM ${table} WHERE root = ? AND id = ?`, id);
      }
    },

    baseOf,
    saveBase({ id, hash }, { state, ...base }) {
      rememberUses({ id, hash }, base);
      store(
        'REPLACE INTO mirror_bases VALUES (?, ?, ?, ?, ?)',
        id,
        hash,
        JSON.stringify(base),
        state,
      );
    },

    released,
    targets,
    usesOf: (record) => usesByBase.get(baseKey(record)),
    allUses: () =>
      [...byPath.values()].flatMap((record) => {
        const uses = usesByBase.get(baseKey(record));
        return uses ? { record, uses } : [];
      }),

    forgetDirectory(id) {
      unlistDirectory(id);
      store('DELETE FROM mirror_directories WHERE root = ? AND id = ?', id);
    },

    moveAll(from, to) {
      const moved = (path: string) => afterMove(path, { from, to });
      for (const record of [...directories.values()]) {
        if (isUnder(record.path, from)) saveDirectory({ ...record, path: moved(record.path) });
      }
      const inside = [...byPath]
        .filter(([path]) => isUnder(path, from))
        .map(([path, record]) => ({ ...record, path: moved(path) }));
      inside.forEach(save);
      return inside;
    },
  };
}

/** What all folders that have ever been mirrored remember, for when no mirror of them is running. */
export function openAllRecords({ db, writer }: Storage) {
  const hasTables = db.value("SELECT 1 FROM sqlite_schema WHERE name = 'mirror_roots'") === 1;
  const roots = hasTables
    ? db.all<{ id: number; path: string }>('SELECT id, path FROM mirror_roots')
    : [];

  return roots.map(({ id: root, path }) => {
    function deleteFrom(table: 'mirror_files' | 'mirror_bases', id: NoteId) {
      writer.enqueue({
        run: () => db.run(`DELETE FROM ${table} WHERE root = ? AND id = ?`, root, id),
      });
    }

    return {
      root: path,
      fileOf(id: NoteId) {
        const sql = 'SELECT record FROM mirror_files WHERE root = ? AND id = ?';
        const json = db.value<string>(sql, root, id);
        return json === undefined ? undefined : (JSON.parse(json) as FileRecord);
      },
      forgetFile: (id: NoteId) => deleteFrom('mirror_files', id),
      forgetBases: (id: NoteId) => deleteFrom('mirror_bases', id),
    };
  });
}

import type { BodyKey } from '../../notes/library.js';
import type { SpaceId } from '../../notes/workspace.js';
import type { Database } from '../../workspace/ports/database.js';
import type { DocKey } from '../../workspace/storage/doc-key.js';
import type { LogWrite } from '../../workspace/storage/log-types.js';
import { STORED_DOCS } from '../../workspace/storage/update-table.js';

export const UNINDEXED_TABLE = `
  -- Docs with updates that the index has not seen.
  CREATE TABLE IF NOT EXISTS unindexed (
    space TEXT NOT NULL,
    doc TEXT NOT NULL,
    PRIMARY KEY (space, doc)
  ) STRICT, WITHOUT ROWID;
`;

/** Owns the `unindexed` table. A doc enters it with each update, so it shows what a crash left undone. */
export type Unindexed = {
  add: (key: DocKey) => void;
  addEveryDoc: () => void;
  remove: (key: DocKey) => void;
  has: (key: DocKey) => boolean;
  count: () => number;
  /** The first in the order of their ids. */
  nextNote: () => BodyKey | undefined;
  /** The spaces whose workspace docs are in it. */
  spaces: () => SpaceId[];
  /** Keeps the table in step with the update log, in the log's own transaction. */
  follow: (write: LogWrite) => void;
};

export function createUnindexed(db: Database): Unindexed {
  function add({ space, doc }: DocKey) {
    db.run('INSERT OR IGNORE INTO unindexed VALUES (?, ?)', space, doc);
  }

  return {
    add,
    addEveryDoc: () => db.run(`INSERT OR IGNORE INTO unindexed ${STORED_DOCS}`),
    remove({ space, doc }) {
      db.run('DELETE FROM unindexed WHERE space = ? AND doc = ?', space, doc);
    },
    has({ space, doc }) {
      return db.value('SELECT 1 FROM unindexed WHERE space = ? AND doc = ?', space, doc) === 1;
    },
    count: () => db.value('SELECT count(*) FROM unindexed') ?? 0,
    nextNote: () => db.all<BodyKey>("SELECT * FROM unindexed WHERE doc <> 'workspace' LIMIT 1")[0],
    spaces: () => db.column("SELECT space FROM unindexed WHERE doc = 'workspace'"),
    follow(write) {
      if (write.kind === 'local' || write.kind === 'received') add(write.key);
    },
  };
}

import type { KvStorage } from '../workspace/index.js';
import { createSettingsStorage, SETTINGS_TABLE } from '../workspace/storage/settings.js';
import {
  createDocStorage,
  STORAGE_TABLES,
  type DocStorage,
  type StoragePorts,
} from '../workspace/storage/storage.js';
import { emptyDoc } from '../workspace/yjs/updates.js';
import { createFileUses, FILE_USES_TABLE, type FileUses } from './attachments/file-uses.js';
import { createVersionTable, VERSIONS_TABLE, type VersionTable } from './history/version-table.js';
import { createIndexLookups, type IndexLookups } from './note-index/lookups.js';
import { ensureIndexTables } from './note-index/tables.js';
import { createUnindexed, UNINDEXED_TABLE, type Unindexed } from './note-index/unindexed.js';
import { createNoticeTable, NOTICES_TABLE, type NoticeTable } from './notice-table.js';
import { createSpaces, type Spaces } from './spaces.js';

/** Makes whichever of the host's tables are missing, but for the index, which can be derived. */
export const HOST_TABLES = [
  STORAGE_TABLES,
  SETTINGS_TABLE,
  VERSIONS_TABLE,
  FILE_USES_TABLE,
  UNINDEXED_TABLE,
  NOTICES_TABLE,
].join('');

/** What the host's parts stand on: the library's storage, and the owner of each other table. */
export type Storage = DocStorage & {
  /** The time of day, in milliseconds since 1970. Delays are measured by the scheduler. */
  now: () => number;
  spaces: Spaces;
  settings: KvStorage;
  versions: VersionTable;
  fileUses: FileUses;
  unindexed: Unindexed;
  indexLookups: IndexLookups;
  noticeTable: NoticeTable;
  /** Commits what is waiting. The database stays open. */
  close: () => void;
};

export function createStorage(ports: StoragePorts, now: () => number): Storage {
  const docStorage = createDocStorage(ports, emptyDoc);
  const { db, log, writer } = docStorage;
  const unindexed = createUnindexed(db);
  ensureIndexTables(db, unindexed);
  log.onWrite(unindexed.follow);
  const spaces = createSpaces(docStorage, now);

  return {
    ...docStorage,
    now,
    spaces,
    settings: createSettingsStorage(db, writer),
    versions: createVersionTable(db),
    fileUses: createFileUses(db),
    unindexed,
    indexLookups: createIndexLookups(db),
    noticeTable: createNoticeTable(db),
    close() {
      spaces.close();
      writer.close();
    },
  };
}

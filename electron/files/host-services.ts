import type { Library } from '../../shared/notes/library.js';
import type { FolderId } from '../../shared/notes/workspace.js';
import type { Attachments } from '../../shared/host/attachments/attachments.js';
import type { Indexer } from '../../shared/host/note-index/indexer.js';
import type { Storage } from '../../shared/host/storage.js';
import type { BlobFiles } from '../../node/blobs.js';

/** What import, export and the mirror need of the host. */
export type HostServices = {
  dataDir: string;
  storage: Storage;
  library: Library;
  indexer: Indexer;
  attachments: Attachments;
  blobs: BlobFiles;
  /** Closes a folder in this device's sidebar. */
  collapseFolder: (id: FolderId) => void;
};

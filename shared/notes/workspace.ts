import { type } from 'arktype';
import {
  defineTable,
  defineWorkspace,
  ID_PATTERN,
  type Id,
  type Workspace,
} from '../workspace/index.js';

export type NoteId = Id<'note'>;
export type FolderId = Id<'folder'>;
export type SpaceId = Id<'space'>;

export const NoteId = type(ID_PATTERN).as<NoteId>();
export const FolderId = type(ID_PATTERN).as<FolderId>();

/** A device's name for its owner's own space. */
export const PERSONAL_SPACE = 'personal' as SpaceId;

/** Only what people decide. The title and preview are derived from the body. */
const NoteRow = type({
  id: NoteId,
  _v: '1',
  folderId: FolderId.or('null'),
  isPinned: 'boolean',
  createdAt: 'number.epoch',
  updatedAt: 'number.epoch',
  deletedAt: 'number.epoch | null',
});

const FolderRow = type({
  id: FolderId,
  _v: '1',
  name: 'string',
  icon: 'string | null',
  parentId: FolderId.or('null'),
  order: 'string',
});

export type NoteRow = typeof NoteRow.infer;
export type FolderRow = typeof FolderRow.infer;

export const notesWorkspace = defineWorkspace({
  id: 'russet.notes',
  tables: {
    notes: defineTable(NoteRow).withDocument('body', { initialMode: 'richtext' }),
    folders: defineTable(FolderRow),
  },
});

/** One workspace Y.Doc with its content docs. Everyone has a personal one. */
export type Space = Workspace<typeof notesWorkspace>;

// `russet/workspace`. Every name here is a promise to others, and is in docs/workspace.md.
export { bindActions, defineAction, type Action, type BoundActions } from './actions.js';
export type { Entry, Mode } from './content/entry.js';
export type { Sheet } from './content/sheet.js';
export { defineTable, type RowOf, type TableDefinition } from './define-table.js';
export type { ConnectDocument, Documents, OpenDocument } from './documents.js';
export { defineKv, type Kv, type KvDefinition } from './kv.js';
export type { Schema } from './schema.js';
export type { StoredWorkspace } from './stored-workspace.js';
export { createSecret } from './sync/keys.js';
export type { SyncSettings, SyncStatus } from './sync/workspace-sync.js';
export type { Table } from './table.js';
export {
  createWorkspace,
  defineWorkspace,
  type Workspace,
  type WorkspaceDefinition,
} from './workspace.js';

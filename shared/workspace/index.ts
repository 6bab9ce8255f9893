export * from './actions.js';
export { createYDoc, seedTimeline, type Entry, type Mode } from './content/entry.js';
export * from './content/handle.js';
export { richTextLines } from './content/rich-text.js';
export type { Sheet, SheetColumn } from './content/sheet.js';
export * from './define-table.js';
export type {
  ConnectDocument,
  DocumentAddress,
  Documents,
  OpenDocument,
  ReplicaOrigin,
} from './documents.js';
export * from './id.js';
export * from './kv.js';
export * from './schema.js';
export * from './signal.js';
export type { Table } from './table.js';
export * from './workspace.js';

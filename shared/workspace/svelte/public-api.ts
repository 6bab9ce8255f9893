// `russet/workspace/svelte`. Every name here is a promise to others, and is in docs/workspace.md.
export { fromKv } from './from-kv.js';
export { fromTable } from './from-table.js';

import { MAX_DEPTH } from '../compatibility.js';

/** Refuses nesting that the editor would not open. A top-level block is at depth 1. */
export function checkDepth(depth: number) {
  if (depth > MAX_DEPTH) throw new Error(`Content is nested more than ${MAX_DEPTH} levels deep.`);
}

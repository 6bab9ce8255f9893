import type { PreparedStatement, Sqlite3Static } from '@sqlite.org/sqlite-wasm';
import type { SqlValue } from '../../shared/workspace/ports/database.js';

const SHORT_LENGTH = 128;
/** Has SQLite copy a value before the call returns. */
const TRANSIENT = -1;

/**
 * Returns what binds a statement's values. Most are ids, which this writes straight to SQLite's
 * memory. The library's own way, through `TextEncoder`, took a sixth of the time of a first sync.
 */
export function createBinder({ wasm }: Sqlite3Static) {
  const scratch = Number(wasm.alloc(SHORT_LENGTH));

  function bindShortAscii(statement: PreparedStatement, index: number, text: string) {
    if (text.length > SHORT_LENGTH) return false;
    const heap = wasm.heap8u();
    for (let at = 0; at < text.length; at += 1) {
      const code = text.charCodeAt(at);
      if (code > 0x7f) return false;
      heap[scratch + at] = code;
    }
    const { sqlite3_bind_text: bindText } = wasm.exports;
    return bindText(statement.pointer, index, scratch, text.length, TRANSIENT) === 0;
  }

  return (statement: PreparedStatement, values: readonly SqlValue[]) => {
    for (const [at, value] of values.entries()) {
      const isBound = typeof value === 'string' && bindShortAscii(statement, at + 1, value);
      if (!isBound) statement.bind(at + 1, value);
    }
  };
}

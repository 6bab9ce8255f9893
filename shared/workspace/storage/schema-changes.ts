import type { Database } from '../ports/database.js';

/** Adds a column unless it is there. One that an older version can ignore needs no new format. */
export function addColumn(db: Database, table: string, column: string, type: 'INTEGER' | 'BLOB') {
  if (db.value('SELECT 1 FROM pragma_table_info(?) WHERE name = ?', table, column)) return;
  db.exec(`ALTER TABLE ${table} ADD COLUMN ${column} ${type}`);
}

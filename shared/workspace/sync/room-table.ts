// A table in a space's workspace doc that tells devices how many rooms the space is spread over.
import { type } from 'arktype';
import { defineTable } from '../define-table.js';
import type { Table } from '../table.js';

/** A row's id is a room's number. */
export const roomTableDefinition = defineTable(type({ id: /^\d{1,3}$/ }));

export type RoomTable = Pick<Table<{ id: string }>, 'getAll' | 'has' | 'set'>;

export function countRooms(roomTable: RoomTable) {
  return 1 + Math.max(0, ...roomTable.getAll().map(({ id }) => Number(id)));
}

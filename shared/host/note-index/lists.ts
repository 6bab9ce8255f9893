import type { ListQuery, NoteSummary, Range } from '../../notes/list.js';
import { findPeriod, type Section } from '../../notes/sections.js';
import type { NoteId } from '../../notes/workspace.js';
import type { Database } from '../../workspace/ports/database.js';
import { notesMeeting, type Condition } from './conditions.js';
import { summariesFrom } from './summaries.js';
import { ORDERS } from './tables.js';

const TIME_COLUMNS = { edited: 'updated_at', created: 'created_at', title: undefined };

/** Notes in order: those in a scope, or the results of a search. */
export type NoteList = {
  total: () => number;
  sections: (now: number) => Section[];
  ids: (range: Range) => NoteId[];
  notes: (range: Range) => NoteSummary[];
  /** The note's place in the list, or `null` if it is not in it. */
  position: (id: NoteId) => number | null;
};

/** Turns each term of an order round, but for the first, which puts pinned notes on top. */
function reverse(order: string) {
  const [pinnedFirst, ...terms] = order.split(', ');
  const turn = (term: string) =>
    term.endsWith(' DESC') ? term.replace(' DESC', '') : `${term} DESC`;
  return [pinnedFirst, ...terms.map(turn)].join(', ');
}

/** The notes that meet a scope's conditions, in order. */
export function listOf(
  db: Database,
  { scope, sort, isReversed = false }: Pick<ListQuery, 'scope' | 'sort' | 'isReversed'>,
  conditions: readonly Condition[],
): NoteList {
  const { from, values } = notesMeeting(conditions);
  const liveOrder = isReversed ? reverse(ORDERS[sort]) : ORDERS[sort];
  const order = scope === 'trash' ? 'deleted_at DESC, key DESC' : liveOrder;
  const count = (condition: string, ...bounds: number[]) =>
    db.value<number>(`SELECT count(*) ${from} AND ${condition}`, ...values, ...bounds) ?? 0;

  function periods(column: string, now: number) {
    const sections: Section[] = [];
    let end = Number.MAX_SAFE_INTEGER;
    while (true) {
      const unpinned = `is_pinned = 0 AND ${column} < ?`;
      const newest = db.value<number | null>(
        `SELECT max(${column}) ${from} AND ${unpinned}`,
        ...values,
        end,
      );
      if (typeof newest !== 'number') return sections;
      const period = findPeriod(newest, now);
      sections.push({
        ...period,
        count: count(`${unpinned} AND ${column} >= ?`, end, period.start),
      });
      end = period.start;
    }
  }

  return {
    total: () => count('true'),

    sections(now: number): Section[] {
      if (scope === 'trash') return [];
      const column = TIME_COLUMNS[sort];
      const pinned: Section = { kind: 'pinned', start: 0, count: count('is_pinned = 1') };
      if (!column && pinned.count === 0) return [];
      const rest: Section[] = column
        ? periods(column, now)
        : [{ kind: 'others', start: 0, count: count('is_pinned = 0') }];
      if (isReversed) rest.reverse();
      return [pinned, ...rest].filter((section) => section.count > 0);
    },

    ids: ({ offset, limit }: Range) =>
      db.column<NoteId>(
        `SELECT id ${from} ORDER BY ${order} LIMIT ? OFFSET ?`,
        ...values,
        limit,
        offset,
      ),

    notes: ({ offset, limit }: Range) =>
      summariesFrom(
        db,
        `SELECT key ${from} ORDER BY ${order} LIMIT ? OFFSET ?`,
        ...values,
        limit,
        offset,
      ),

    position(id: NoteId) {
      const key = db.value<number>(`SELECT key ${from} AND id = ?`, ...values, id);
      if (key === undefined) return null;
      // Count the rows in front: those that lead on one sort column, and tie on all before it.
      let position = 0;
      let ties = '';
      for (const term of order.split(', ')) {
        const [column, direction] = term.split(' ');
        const own = `(SELECT ${column} FROM index_notes WHERE key = ?${values.length + 1})`;
        position += count(`${ties}${column} ${direction ? '>' : '<'} ${own}`, key);
        ties += `${column} = ${own} AND `;
      }
      return position;
    },
  };
}

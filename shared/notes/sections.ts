/** What a run of notes in the list has in common. A month or year is the one holding `start`. */
export type SectionKind =
  'pinned' | 'others' | 'today' | 'yesterday' | 'week' | 'thirtyDays' | 'month' | 'year';

export type Section = { kind: SectionKind; start: number; count: number };

const RECENT = [
  ['today', 0],
  ['yesterday', 1],
  ['week', 7],
  ['thirtyDays', 30],
] as const;

/** The period that holds `time`, by the local calendar. The future counts as today. */
export function findPeriod(time: number, now: number): Omit<Section, 'count'> {
  const today = new Date(now);
  for (const [kind, days] of RECENT) {
    const start = new Date(today.getFullYear(), today.getMonth(), today.getDate() - days).getTime();
    if (time >= start) return { kind, start };
  }
  const date = new Date(time);
  const kind = date.getFullYear() === today.getFullYear() ? 'month' : 'year';
  date.setMonth(kind === 'month' ? date.getMonth() : 0, 1);
  const start = date.setHours(0, 0, 0, 0);
  // In the earliest year that a Date can hold, 1 January is out of range, and `start` is NaN.
  return { kind, start: start || Math.min(time, 0) };
}

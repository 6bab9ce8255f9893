// How dates, counts and titles read, for the whole interface.
import { findPeriod, type Section, type SectionKind } from '../shared/notes/sections.js';

/** Making a formatter is slow, so each waits until it is used. */
function dateFormat(options: Intl.DateTimeFormatOptions) {
  let format: Intl.DateTimeFormat | undefined;
  return (time: number) => {
    format ??= new Intl.DateTimeFormat(undefined, options);
    return format.format(time);
  };
}

const clock = dateFormat({ timeStyle: 'short' });
const weekday = dateFormat({ weekday: 'long' });
const dayAndMonth = dateFormat({ day: 'numeric', month: 'short' });
const date = dateFormat({ dateStyle: 'medium' });
const month = dateFormat({ month: 'long' });

export const formatFullTime = dateFormat({ dateStyle: 'long', timeStyle: 'short' });
export const formatShortTime = dateFormat({ dateStyle: 'medium', timeStyle: 'short' });

export function formatListTime(time: number, now: number) {
  const { kind, start } = findPeriod(time, now);
  switch (kind) {
    case 'today':
      return clock(time);
    case 'yesterday':
      return 'Yesterday';
    case 'week': {
      // A time seven days ago has today's weekday, which would be misread as today.
      const isSevenDaysAgo = new Date(time).getDate() === new Date(start).getDate();
      return isSevenDaysAgo ? dayAndMonth(time) : weekday(time);
    }
    case 'year':
      return date(time);
    default:
      return dayAndMonth(time);
  }
}

/** A day, to follow words such as "Last seen". */
export function formatDay(time: number, now: number) {
  const { kind } = findPeriod(Math.min(time, now), now);
  return kind === 'today' || kind === 'yesterday' ? kind : date(time);
}

const SECTION_LABELS = {
  pinned: () => 'Pinned',
  others: () => 'Notes',
  today: () => 'Today',
  yesterday: () => 'Yesterday',
  week: () => 'Previous 7 Days',
  thirtyDays: () => 'Previous 30 Days',
  month,
  year: (start) => String(new Date(start).getFullYear()),
} satisfies Record<SectionKind, (start: number) => string>;

export const sectionLabel = ({ kind, start }: Section) => SECTION_LABELS[kind](start);

export const formatNumber = (count: number) => count.toLocaleString();

export const formatCount = (count: number, noun: string) =>
  `${formatNumber(count)} ${noun}${count === 1 ? '' : 's'}`;

export const displayTitle = ({ title }: { title: string }) => title || 'New Note';

export function formatBytes(bytes: number) {
  if (bytes < 1024) return formatCount(bytes, 'byte');
  const [size, unit] = bytes < 1024 ** 2 ? [bytes / 1024, 'KB'] : [bytes / 1024 ** 2, 'MB'];
  return `${size.toLocaleString(undefined, { maximumFractionDigits: size < 10 ? 1 : 0 })} ${unit}`;
}

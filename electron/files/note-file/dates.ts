// Reads a date in any usual spelling, and never guesses.
//
// The time of day and its zone are cut out first. What is left is a day: numbers, and perhaps a
// month's name. Each order of those is tried, and the date is read only if they give one real day.
import { truncate } from '../../../shared/notes/summary.js';
import { dateWordsFor, wordsIn } from './date-words.js';

export type DateOptions = {
  /** The format gives its times in UTC. Otherwise a time that names no zone is local. */
  isUtc?: boolean;
  /** How the format means `03/04/2021`, if that is known. */
  order?: 'day-first' | 'month-first';
};

type Day = [year: number, month: number, day: number];

const MAX_LENGTH = 120;
/** `20210304`, `202103040506` or `20210304T050607Z` */
const COMPACT = /^((?:19|20)\d\d)(\d\d)(\d\d)(?:[t _-]?(\d\d)(\d\d)(\d\d)?(?!\d)|z?$)/;
/** Seconds, milliseconds or microseconds since 1970. */
const UNIX_TIME = /^(\d{9,10}|\d{12,13}|\d{15,16})(\.\d+)?$/;
/** Other spellings of a time, each with the same in colons. */
const TIME_SPELLINGS: [RegExp, string][] = [
  [/(\d+) ?[時时点시] ?(\d+) ?[分분](?: ?(\d+) ?[秒초])?/, '$1:$2:0$3'],
  [/(\d\d?) h (\d\d) min(?: (\d\d) s)?/, '$1:$2:0$3'],
  [/(?<=\d{4}.*[ t_])(\d\d?)(?:[.-]| ?h ?)(\d\d)(?:[.-](\d\d))?(?=$|[ a-z+])/, '$1:$2:0$3'],
  [/(?<=^| )(\d\d?)(?= ?[ap]\.? ?m\b)/, '$1:00'],
];
const TIME = /(\d\d?):(\d\d?)(?::(\d{1,3})(?:[.,](\d+))?)?/;
const MORNING = /(?<=\d ?)a\.? ?m\b\.?|上午|午前|凌晨|오전|π\.μ\.|(?<=\d )ص/;
const AFTERNOON = /(?<=\d ?)p\.? ?m\b\.?|下午|午後|晚上|오후|μ\.μ\.|(?<=\d )م(?!\p{L})/u;
/** An offset, and the zone's name if that follows in brackets. */
const OFFSET = /^ ?\(?(?:gmt|utc)? ?([+−-])(\d\d?):?(\d\d)?(?![\d./-])\)?(?: ?[([].*[)\]])?/;
/** Hours ahead of UTC. IST is left out, as three zones have that name. */
const ZONES =
  'z+0 ut+0 utc+0 gmt+0 wet+0 west+1 bst+1 cet+1 cest+2 mez+1 mesz+2 eet+2 eest+3 msk+3 sgt+8 ' +
  'hkt+8 jst+9 kst+9 aest+10 aedt+11 nzst+12 nzdt+13 hst-10 akst-9 akdt-8 pst-8 pdt-7 mst-7 ' +
  'mdt-6 cst-6 cdt-5 est-5 edt-4 brt-3';
const HOURS_AHEAD = new Map(
  [...ZONES.matchAll(/(\w+)(\S+)/g)].map(([, name, hours]) => [name, Number(hours)]),
);

/** The zone that a text starts with, in minutes ahead of UTC, and the rest of the text. */
function cutZone(text: string) {
  const [offset, sign, hours, minutes = 0] = OFFSET.exec(text) ?? [];
  if (offset) {
    const ahead = (Number(hours) * 60 + Number(minutes)) * (sign === '+' ? 1 : -1);
    return { ahead, rest: text.slice(offset.length) };
  }
  const [named = '', name = ''] = /^ ?\(?([a-z]+)\b\)?/.exec(text) ?? [];
  const zone = HOURS_AHEAD.get(name);
  return zone === undefined ? { rest: text } : { ahead: zone * 60, rest: text.slice(named.length) };
}

/** The time of day in a text, or midnight, and the rest of the text. */
function cutTime(written: string) {
  let text = written;
  for (const [spelling, withColons] of TIME_SPELLINGS) {
    if (!TIME.test(text)) text = text.replace(spelling, withColons);
  }
  const isMorning = MORNING.test(text);
  const isAfternoon = AFTERNOON.test(text);
  text = text.replace(MORNING, '').replace(AFTERNOON, '');

  const match = TIME.exec(text);
  const [whole = '', hours = 0, minutes = 0, seconds = 0, fraction = ''] = match ?? [];
  const at = match?.index ?? text.length;
  const { ahead, rest } = cutZone(text.slice(at + whole.length).trim());
  let hour = Number(hours);
  if (isMorning && hour === 12) hour = 0;
  if (isAfternoon && hour < 12) hour += 12;
  const milliseconds = Number(fraction.padEnd(3, '0').slice(0, 3));
  return {
    time: [hour, Number(minutes), Number(seconds), milliseconds] as const,
    isReal: hour < 24 && Number(minutes) < 60 && Number(seconds) <= 60,
    ahead,
    rest: `${text.slice(0, at)} ${rest}`,
  };
}

function toDay(year = '', month = '', day = ''): Day | undefined {
  if (!/^(\d\d|19\d\d|2\d{3})$/.test(year) || month.length > 2 || day.length > 2) return undefined;
  const century = Number(year) < 69 ? 2000 : 1900;
  const fullYear = Number(year) + (year.length === 2 ? century : 0);
  const date = new Date(Date.UTC(fullYear, Number(month) - 1, Number(day)));
  const isReal = date.getUTCMonth() + 1 === Number(month) && date.getUTCDate() === Number(day);
  return isReal ? [fullYear, Number(month), Number(day)] : undefined;
}

/** The days that a text could mean. An order that gives no real day is `undefined`. */
function daysIn(text: string, order: DateOptions['order']) {
  const words = wordsIn(text);
  const { months, fillers } = dateWordsFor(words);
  if (!words.every((word) => months.has(word) || fillers.has(word))) return [];
  const numbers = text.match(/\d+/g) ?? [];
  const [first = '', second = '', third] = numbers;
  // A weekday comes before the month, and may look like one: "mar" is Tuesday in Spanish.
  const month = months.get(words.findLast((word) => months.has(word)) ?? '')?.toString();
  if (month && numbers.length === 2) {
    return [first.length === 4 ? toDay(first, month, second) : toDay(second, month, first)];
  }
  if (numbers.length !== 3 || !words.every((word) => fillers.has(word))) return [];

  const yearFirst = toDay(first, second, third);
  const dayFirst = toDay(third, second, first);
  const monthFirst = toDay(third, first, second);
  if (first.length === 4 || /[年년]/.test(text)) return [yearFirst];
  if (order === 'month-first') return [monthFirst ?? dayFirst];
  // No country writes the month first with dots.
  if (order === 'day-first' || /\d\. ?\d+\. ?\d/.test(text)) return [dayFirst ?? monthFirst];
  return [dayFirst, monthFirst, first.length === 2 ? yearFirst : undefined];
}

/** Each of the Arabic and Persian digits has its value in the low bits of its code. */
const withPlainDigits = (text: string) =>
  text.replace(/[٠-٩۰-۹]/g, (digit) => String(digit.charCodeAt(0) % 16));

/** Every time that a text could mean, in milliseconds since 1970. */
function readingsOf(written: string, { isUtc, order }: DateOptions) {
  // Notion writes `@start → end`.
  const [start = ''] = written.split('→');
  if (start.length > MAX_LENGTH) return [];
  const text = withPlainDigits(start.normalize('NFKC'))
    .toLowerCase()
    .replace(/\p{Cf}/gu, '')
    .replace(/\s+/g, ' ')
    .trim();
  const unixDigits = COMPACT.test(text) ? undefined : UNIX_TIME.exec(text)?.[1]?.length;
  if (unixDigits) return [Math.round(Number(text) * 1000 ** (4 - Math.floor(unixDigits / 3)))];

  const spaced = text.replace(
    COMPACT,
    (_, year: string, month: string, day: string, hour = '0', minute = '0', second = '0') =>
      `${year}-${month}-${day} ${hour}:${minute}:${second}`,
  );
  const { time, isReal, ahead = isUtc ? 0 : undefined, rest } = cutTime(spaced);
  const days = isReal ? daysIn(rest, order).filter((day) => day !== undefined) : [];
  const times = days.map(([year, month, day]) =>
    ahead === undefined
      ? new Date(year, month - 1, day, ...time).getTime()
      : Date.UTC(year, month - 1, day, ...time) - ahead * 60_000,
  );
  return [...new Set(times)];
}

/** Milliseconds since 1970, or `undefined` if the text is no date or could be either of two. */
export function parseDate(written = '', options: DateOptions = {}) {
  const readings = readingsOf(written, options);
  return readings.length === 1 ? readings[0] : undefined;
}

/**
 * As `parseDate`, for a value that should be a date. It warns if there is one that it cannot read.
 * @param value text, or a Unix time. Anything else counts as no value.
 */
export function readDate(
  value: unknown,
  warn: (message: string) => void,
  options: DateOptions = {},
) {
  const written = typeof value === 'string' || typeof value === 'number' ? String(value) : '';
  if (!written.trim()) return undefined;
  const readings = readingsOf(written, options);
  if (readings.length === 1) return readings[0];
  const problem = readings.length > 1 ? 'can be read in more than one way' : 'cannot be read';
  warn(`Its date “${truncate(written.trim(), MAX_LENGTH)}” ${problem}, and was left out.`);
  return undefined;
}

/** The order of day and month in dates from one source, if one such as `25/03/2021` shows it. */
export function orderOfDates(dates: readonly string[]): DateOptions['order'] {
  for (const date of dates) {
    const [, first, second] = /^(\d\d?)[/-](\d\d?)[/-]\d{4}/.exec(date) ?? [];
    if (Number(first) > 12) return 'day-first';
    if (Number(second) > 12) return 'month-first';
  }
  return undefined;
}

/** The day of a time, as `2021-03-04`. A zone that is empty or unknown counts as UTC. */
export function dayOf(time: number, timeZone: string): string {
  try {
    // Swedish dates are in the order of ISO 8601.
    return new Date(time).toLocaleDateString('sv', { timeZone: timeZone || 'UTC' });
  } catch {
    return dayOf(time, 'UTC');
  }
}

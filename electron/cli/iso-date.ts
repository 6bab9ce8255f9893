// What `toISOString` gives, at a fraction of its cost for a long list.
const DAY_MS = 24 * 60 * 60 * 1000;
const TIME_OF_DAY_LENGTH = 'T00:00:00.000Z'.length;

const textByDay = new Map<number, string>();
const digits = (value: number, count = 2) => String(Math.floor(value)).padStart(count, '0');

export function isoDay(time: number) {
  const day = Math.floor(time / DAY_MS);
  let text = textByDay.get(day);
  if (!text) {
    text = new Date(time).toISOString().slice(0, -TIME_OF_DAY_LENGTH);
    textByDay.set(day, text);
  }
  return text;
}

export function isoDate(time: number) {
  const ms = time - Math.floor(time / DAY_MS) * DAY_MS;
  const hours = digits(ms / 3_600_000);
  const minutes = digits((ms / 60_000) % 60);
  const seconds = digits((ms / 1000) % 60);
  return `${isoDay(time)}T${hours}:${minutes}:${seconds}.${digits(ms % 1000, 3)}Z`;
}

// What `toISOString` gives, at a fraction of its cost for a long list.
const DAY_MS = 24 * 60 * 60 * 1000;

const days = new Map<number, string>();
const digits = (value: number, count = 2) => String(Math.floor(value)).padStart(count, '0');

export function isoDay(time: number) {
  const day = Math.floor(time / DAY_MS);
  let text = days.get(day);
  if (!text) days.set(day, (text = new Date(time).toISOString().slice(0, -14)));
  return text;
}

export function isoDate(time: number) {
  const ms = time - Math.floor(time / DAY_MS) * DAY_MS;
  const clock = `${digits(ms / 3_600_000)}:${digits((ms / 60_000) % 60)}:${digits((ms / 1000) % 60)}`;
  return `${isoDay(time)}T${clock}.${digits(ms % 1000, 3)}Z`;
}

import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export const BLANK_APP = fileURLToPath(new URL('blank-app', import.meta.url));

export const quantile = (values, q) =>
  values.toSorted((a, b) => a - b)[Math.floor((values.length - 1) * q)];
export const median = (values) => quantile(values, 0.5);

/** Runs both measurements in turn, `count` times, so that a busy spell falls on both alike. */
export async function alternate(count, measureOurs, measureBaseline) {
  const [ours, baseline] = [[], []];
  for (let n = 0; n < count; n += 1) {
    baseline.push(await measureBaseline());
    ours.push(await measureOurs());
  }
  return (key) => ({
    ours: median(ours.map((run) => run[key])),
    baseline: median(baseline.map((run) => run[key])),
  });
}

/** The proportional set size of a process and its descendants, in MB. Only Linux can tell. */
export function memoryOf(pid) {
  if (process.platform !== 'linux') return NaN;
  const read = (path) => {
    try {
      return readFileSync(path, 'utf8');
    } catch {
      return ''; // The process has ended.
    }
  };
  const parents = readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .map((id) => [Number(id), Number(/^PPid:\s+(\d+)/m.exec(read(`/proc/${id}/status`))?.[1])]);
  const total = (id) =>
    Number(/^Pss:\s+(\d+)/m.exec(read(`/proc/${id}/smaps_rollup`))?.[1] ?? 0) +
    parents.filter(([, parent]) => parent === id).reduce((sum, [child]) => sum + total(child), 0);
  return total(pid) / 1024;
}

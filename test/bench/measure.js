import { spawnSync } from 'node:child_process';
import { closeSync, mkdtempSync, openSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const BLANK_APP = fileURLToPath(new URL('blank-app', import.meta.url));

export const FRAME_MS = 1000 / 60;

export const quantile = (values, q) =>
  values.toSorted((a, b) => a - b)[Math.floor((values.length - 1) * q)];
export const median = (values) => quantile(values, 0.5);

/** In a large library, this row's baseline is the same row at 10,000 notes. */
export const perNote = (name, ms, notes) => ({
  name: `${name}, per note`,
  unit: 'µs',
  ours: (1000 * ms) / notes,
  isPerNote: true,
});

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

/** Runs a Node script to its end. It writes to a file, as Joplin exits before a pipe has drained. */
export function timed(script, ...args) {
  const folder = mkdtempSync(join(tmpdir(), 'russet-output-'));
  const path = join(folder, 'stdout');
  const file = openSync(path, 'w');
  try {
    const start = performance.now();
    const { status, stderr } = spawnSync(process.execPath, [script, ...args], {
      stdio: ['ignore', file, 'pipe'],
      maxBuffer: Infinity,
      // Node reads these certificates as it starts, which is no cost of either program's.
      env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined },
    });
    const ms = performance.now() - start;
    if (status !== 0) throw new Error(`${script} ${args.join(' ')} failed: ${stderr}`);
    return { ms, stdout: readFileSync(path, 'utf8') };
  } finally {
    closeSync(file);
    rmSync(folder, { recursive: true });
  }
}

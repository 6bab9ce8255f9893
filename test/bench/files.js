// Import, export and `ls` as whole commands, beside Joplin's if RUSSET_BENCH_JOPLIN names it.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';

import { writeEnex } from './corpus.js';
import { median, perNote, timed } from './measure.js';

/** Times the three commands, and checks that each of them dealt with every note. */
function measure(run, commands, out, count) {
  const times = { import: run(...commands.import).ms, export: run(...commands.export).ms };
  const lists = Array.from({ length: 3 }, () => run(...commands.ls));
  const written = readdirSync(out, { recursive: true }).filter((name) =>
    name.endsWith('.md'),
  ).length;
  const lines = lists[0].stdout.trimEnd().split('\n').length;
  if (written !== count || lines < count)
    throw new Error(`Of ${count} notes, ${written} were exported and ${lines} listed.`);
  return { ...times, ls: median(lists.map(({ ms }) => ms)) };
}

export function measureRusset(scratch, enex, count) {
  const out = scratch(`files-out-${count}`);
  const run = (...args) =>
    timed('out/main/cli.cjs', ...args, '--data-dir', scratch(`files-${count}`));
  return measure(
    run,
    { import: ['import', enex], export: ['export', out], ls: ['ls'] },
    out,
    count,
  );
}

function measureJoplin(scratch, enex, count) {
  const out = scratch('joplin-out');
  const run = (...args) =>
    timed(process.env.RUSSET_BENCH_JOPLIN, '--profile', scratch('joplin'), ...args);
  // Its first run sets up the profile.
  run('version');
  const commands = {
    import: ['import', enex, '-f'],
    export: ['export', out, '--format', 'md'],
    ls: ['ls'],
  };
  return measure(run, commands, out, count);
}

export function files({ scratch, notes }) {
  const enex = writeEnex(join(scratch('enex'), 'Notebook.enex'), notes);
  const ours = measureRusset(scratch, enex, notes);
  const peer = process.env.RUSSET_BENCH_JOPLIN ? measureJoplin(scratch, enex, notes) : {};
  const row = (name, key, times) => ({
    name,
    unit: 'ms',
    ours: ours[key],
    baseline: peer[key],
    maxRatio: peer[key] && Number((1 / times).toFixed(3)),
  });
  return [
    row('Import an ENEX, until searchable', 'import', 3),
    row('Export as Markdown', 'export', 8),
    row('List all notes', 'ls', 3),
    perNote('Import', ours.import, notes),
    perNote('Export', ours.export, notes),
  ];
}

// Import, export and `ls` as whole commands, beside Joplin's if RUSSET_BENCH_JOPLIN names it.
import { spawnSync } from 'node:child_process';
import { closeSync, openSync, readdirSync, writeSync } from 'node:fs';
import { join } from 'node:path';

import { createCorpus } from './corpus.js';
import { median } from './measure.js';

const DAY = 24 * 60 * 60 * 1000;

export function writeEnex(path, count) {
  const [corpus, file] = [createCorpus(), openSync(path, 'w')];
  const block = (text, at) =>
    at === 2
      ? `<ul>${text.replace(/(\S+ ?){1,10}/g, '<li><div>$&</div></li>')}</ul>`
      : `<div>${at % 2 ? text : text.replace(/ (\S+) /, ' <b>$1</b> ')}</div>`;
  writeSync(file, '<?xml version="1.0" encoding="UTF-8"?>\n<en-export>\n');
  for (let n = 0; n < count; n += 1) {
    const [title, ...paragraphs] = corpus.note().split('\n');
    const time = new Date(Date.UTC(2026, 0) - (n / count) * 1800 * DAY).toISOString().replace(/[-:]|\.\d+/g, '');
    const content = `<?xml version="1.0" encoding="UTF-8"?><en-note>${paragraphs.map(block).join('')}</en-note>`;
    writeSync(
      file,
      `<note><title>${title}</title><created>${time}</created><updated>${time}</updated><content><![CDATA[${content}]]></content></note>\n`,
    );
  }
  writeSync(file, '</en-export>\n');
  closeSync(file);
  return path;
}

function timed(script, ...args) {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, [script, ...args], {
    encoding: 'utf8',
    maxBuffer: Infinity,
    // Node reads these certificates as it starts, which is no cost of either program's.
    env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined },
  });
  if (status !== 0) throw new Error(`${script} ${args.join(' ')} failed: ${stderr}`);
  return { ms: performance.now() - start, stdout };
}

/** Times the three commands, and checks that each of them dealt with every note. */
function measure(run, commands, out, count) {
  const times = { import: run(...commands.import).ms, export: run(...commands.export).ms };
  const lists = Array.from({ length: 5 }, () => run(...commands.ls));
  const written = readdirSync(out, { recursive: true }).filter((name) => name.endsWith('.md')).length;
  const lines = lists[0].stdout.trimEnd().split('\n').length;
  if (written !== count || lines < count) throw new Error(`Of ${count} notes, ${written} were exported and ${lines} listed.`);
  return { ...times, ls: median(lists.map(({ ms }) => ms)) };
}

export function measureRusset(scratch, enex, count) {
  const out = scratch(`files-out-${count}`);
  const run = (...args) => timed('out/main/cli.cjs', ...args, '--data-dir', scratch(`files-${count}`));
  return measure(run, { import: ['import', enex], export: ['export', out], ls: ['ls'] }, out, count);
}

function measureJoplin(scratch, enex, count) {
  const out = scratch('joplin-out');
  const run = (...args) => timed(process.env.RUSSET_BENCH_JOPLIN, '--profile', scratch('joplin'), ...args);
  // Its first run sets up the profile.
  run('version');
  const commands = { import: ['import', enex, '-f'], export: ['export', out, '--format', 'md'], ls: ['ls'] };
  return measure(run, commands, out, count);
}

export function files({ scratch, notes }) {
  const enex = writeEnex(join(scratch('enex'), 'Notebook.enex'), notes);
  const ours = measureRusset(scratch, enex, notes);
  const peer = process.env.RUSSET_BENCH_JOPLIN ? measureJoplin(scratch, enex, notes) : {};
  const row = (name, key, times) => ({ name, unit: 'ms', ours: ours[key], baseline: peer[key], maxRatio: peer[key] && Number((1 / times).toFixed(3)) });
  return [row('Import an ENEX, until searchable', 'import', 3), row('Export as Markdown', 'export', 8), row('List all notes', 'ls', 3)];
}

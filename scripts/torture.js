// The long form of the tests that break things on purpose: `npm run torture`, or `-- kill-relay` for some.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ensureDependencies } from './setup/dependencies.js';
import { prepareToLaunch } from './setup/electron-session.js';
import { fail, runTool } from './setup/process.js';
import { ensureTools } from './test/tools.js';

const ALL = [
  'test/torture/',
  'test/shared/host/recovery.test.js',
  'test/e2e/torture.test.js',
  'test/e2e/soak.test.js',
];

if (!/^[1-9]\d*$/.test(process.env.RUSSET_TORTURE_KILLS ?? '1')) {
  fail('RUSSET_TORTURE_KILLS must be a whole number above 0.');
}
ensureDependencies();
await ensureTools('e2e', { mayInstall: false });
await prepareToLaunch({ mayInstall: false });

const folder = mkdtempSync(join(tmpdir(), 'russet-torture-'));
const tally = join(folder, 'kills');
writeFileSync(tally, '');
process.on('exit', () => {
  const kills = readFileSync(tally, 'utf8').split('\n').filter(Boolean);
  rmSync(folder, { recursive: true });
  console.log(`\n${kills.length} kills, each followed by a check that passed:`);
  for (const kind of new Set(kills.sort())) {
    console.log(`${String(kills.filter((each) => each === kind).length).padStart(6)}  ${kind}`);
  }
});

Object.assign(process.env, { RUSSET_TORTURE: '1', RUSSET_TORTURE_TALLY: tally });
const named = process.argv.slice(2);
runTool('vitest', ['run', '--testTimeout', '1800000', ...(named.length > 0 ? named : ALL)]);

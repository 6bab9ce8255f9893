// Someone types while bulk work runs. Keys pass through the main process and then the page, so the
// longest time for which either is busy is the longest that a key can wait.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { endProcessGroup, launchElectron } from '../support/electron.js';
import { createCorpus, writeEnex } from './corpus.js';
import { FRAME_MS } from './measure.js';
import { russet } from './seeds.js';

const [SAMPLE_MS, KEY_INTERVAL_MS, MAX_KEYS_BEFORE, IMPORTED] = [8000, 100, 600, 5000];

function watchGaps() {
  let last = performance.now();
  globalThis.longestGap = 0;
  setInterval(() => {
    globalThis.longestGap = Math.max(globalThis.longestGap, performance.now() - last);
    last = performance.now();
  }, 2);
}

const ask = (page, ...request) =>
  page.evaluate(async ([name, input = {}]) => {
    const { value, error } = await window.russet.request(name, input);
    if (error) throw new Error(error);
    return value;
  }, request);

/** `start` begins the work, and `isUnderWay` says whether it shows yet. The sample ends a fixed time after that. */
async function longestStall(dataDir, start, isUnderWay = (added) => added > 0) {
  const { electron, page } = await launchElectron({ dataDir });
  const child = electron.process();
  const count = async () => (await ask(page, 'countNotes')).all;
  try {
    const editor = page.getByRole('textbox', { name: 'Note' });
    await editor.locator('p').last().click();
    await page.keyboard.type(' warm up ', { delay: 300 });
    const before = await count();
    await Promise.all([electron, page].map((each) => each.evaluate(watchGaps)));
    const starting = start({ electron, page });
    let typed = '';
    async function typeWhile(condition) {
      for (; await condition(); await sleep(KEY_INTERVAL_MS)) {
        typed += typed.length % 6 ? 'a' : '-';
        await page.keyboard.press(typed.at(-1));
      }
    }
    await typeWhile(async () => {
      if (typed.length > MAX_KEYS_BEFORE) throw new Error('The work did not start.');
      return !isUnderWay((await count()) - before);
    });
    const end = performance.now() + SAMPLE_MS;
    await typeWhile(() => performance.now() < end);
    const gaps = await Promise.all(
      [electron, page].map((each) => each.evaluate(() => globalThis.longestGap)),
    );
    await starting;
    if (!(await editor.textContent()).includes(typed)) throw new Error('Typed keys are missing.');
    return Math.max(...gaps);
  } finally {
    const exited = once(child, 'exit');
    endProcessGroup(child);
    await exited;
  }
}

export async function stalls({ library, syncedLibrary, copy, scratch, isLarge }) {
  const row = (during, ours) => ({
    name: `Longest stall during ${during}`,
    unit: 'ms',
    ours,
    baseline: FRAME_MS,
    maxRatio: isLarge ? 6 : 3,
  });
  const [dataDir, folder] = [copy(await library()), scratch('stalls-mirror')];
  const enex = writeEnex(join(scratch('stalls'), 'More.enex'), IMPORTED, createCorpus(2));

  let command;
  const importing = await longestStall(dataDir, () => {
    command = spawn(process.execPath, ['out/main/cli.cjs', 'import', enex, '--data-dir', dataDir], {
      stdio: 'ignore',
    });
  }).finally(() => command?.kill());

  const mirroring = await longestStall(
    dataDir,
    async ({ electron, page }) => {
      await electron.evaluate(({ dialog }, path) => {
        dialog.showOpenDialog = async () => ({ filePaths: [path] });
      }, folder);
      await ask(page, 'chooseMirror', { addsIds: true });
    },
    () => readdirSync(folder, { recursive: true }).some((name) => name.endsWith('.md')),
  );

  const { dataDir: device, relay } = await syncedLibrary();
  try {
    const link = russet(device, 'invite').stdout.trim();
    const syncing = await longestStall(scratch('stalls-device'), ({ page }) =>
      ask(page, 'joinInvite', { link }),
    );
    return [
      row('an import', importing),
      row('a mirror scan', mirroring),
      row('a first sync', syncing),
    ];
  } finally {
    await relay.stop();
  }
}

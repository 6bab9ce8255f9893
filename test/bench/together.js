import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { openHost } from '../../electron/host.js';
import { launchElectron } from '../support/electron.js';
import { spawnRelay, spawnStockServer } from '../support/servers.js';
import { createCorpus } from './corpus.js';
import { quantile } from './measure.js';
import { buildBareEditor, launchBareEditor } from './bare.js';

const WARM_UP = 60;
const KEYS = 200;

/** From each key's event in one window to its letter's arrival in the other's page. */
async function measureDelay([writer, reader]) {
  const paragraph = (app) => app.page.locator('.ProseMirror > p').nth(4);
  await paragraph(reader).waitFor();
  await paragraph(writer).click();
  await writer.page.evaluate(() => {
    window.times = [];
    document.documentElement.addEventListener(
      'keydown',
      () => window.times.push(performance.timeOrigin + performance.now()),
      true,
    );
  });
  await reader.page.evaluate(() => {
    window.times = [];
    const editor = document.querySelector('.ProseMirror');
    new MutationObserver(() => {
      const count = editor.textContent.split('7').length - 1;
      while (window.times.length < count)
        window.times.push(performance.timeOrigin + performance.now());
    }).observe(editor, { subtree: true, childList: true, characterData: true });
  });
  await sleep(1500);
  await writer.page.keyboard.type('7'.repeat(WARM_UP + KEYS), { delay: 80 });
  await reader.page.waitForFunction((count) => window.times.length === count, WARM_UP + KEYS);
  const [sent, seen] = await Promise.all(
    [writer, reader].map(({ page }) => page.evaluate(() => window.times)),
  );
  await Promise.all([writer, reader].map(({ electron }) => electron.close()));
  return quantile(seen.map((time, at) => time - sent[at]).slice(WARM_UP), 0.95);
}

export async function together({ scratch }) {
  const text = createCorpus().note();
  const [relay, stock] = [await spawnRelay(scratch('together-relay')), await spawnStockServer()];
  try {
    const dataDirs = ['writer', 'reader'].map((name) => join(scratch('together'), name));
    const [a, b] = dataDirs.map((dataDir) => openHost({ dataDir }));
    await a.actions.createNote({ text, folderId: null });
    await a.actions.setRelay({ url: relay.url, token: relay.token });
    await a.actions.syncNow({});
    await b.actions.joinInvite({ link: await a.actions.inviteDevice({}) });
    await b.actions.syncNow({});
    [a, b].forEach((host) => host.close());

    const page = await buildBareEditor(scratch);
    const bare = [
      await launchBareEditor(page, scratch('bare-writer'), text, stock.url),
      await launchBareEditor(page, scratch('bare-reader'), '', stock.url),
    ];
    const baseline = await measureDelay(bare);
    const ours = await measureDelay([
      await launchElectron({ dataDir: dataDirs[0] }),
      await launchElectron({ dataDir: dataDirs[1] }),
    ]);
    return [
      { name: 'Key to the other window, p95', unit: 'ms', ours, baseline, max: baseline + 20 },
    ];
  } finally {
    await Promise.all([relay.stop(), stock.stop()]);
  }
}

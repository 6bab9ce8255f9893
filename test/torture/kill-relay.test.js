import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { reading } from '../../electron/recovery/check.js';
import { createSecret, deriveKeys } from '../../shared/workspace/sync/keys.js';
import { openPlainProvider } from '../support/provider.js';
import { tempDir } from '../support/temp.js';
import { createRandom, createWords, LIMIT, repeatKills, withCopy } from '../support/torture.js';
import { kill, startRelayProcess } from '../support/victims.js';

const textOf = (log) => log.map((entry) => Buffer.from(entry).toString()).join(' ');

// Each round has new clients, as a device would hide a loss by sending its entries again.
test('a killed relay still has every entry that it passed on', LIMIT, async () => {
  const [dataDir, keys] = [tempDir(), deriveKeys(createSecret())];
  const [random, words] = [createRandom(), createWords()];
  let relay = await startRelayProcess(dataDir);
  await repeatKills('relay', async () => {
    const [writer, listener] = [0, 1].map(() => openPlainProvider(relay, keys));
    await Promise.all([writer.synced, listener.synced]);
    const write = () =>
      words.write((word) => (writer.log.push([new TextEncoder().encode(word)]), false));
    await Promise.all([new Promise((heard) => listener.log.observe(heard)), write()]);
    for (let left = random() * 60; left > 0; left -= 1) {
      await write();
      if (random() < 0.3) await sleep(1);
    }
    expect(await kill(relay)).toBe(true);
    words.acknowledged.splice(0, Infinity, ...textOf(listener.log).split(' '));
    [writer, listener].forEach(({ close }) => close());

    const verdicts = [];
    await withCopy(dataDir, (copy) =>
      reading(join(copy, 'relay.db'), (db) => {
        db.define('found', (line) => verdicts.push(line));
        db.exec('SELECT found(integrity_check) FROM pragma_integrity_check');
      }),
    );
    expect(verdicts).toEqual(['ok']);
    relay = await startRelayProcess(dataDir);
    const reader = openPlainProvider(relay, keys);
    await reader.synced;
    words.expectEachOnceIn(textOf(reader.log));
    reader.close();
  });
});

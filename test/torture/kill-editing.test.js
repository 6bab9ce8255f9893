import { appendFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { createCli } from '../support/cli.js';
import { addDevice, append, startDevice } from '../support/devices.js';
import { readFiles } from '../support/files.js';
import { startTestRelay } from '../support/relay.js';
import { tempDir } from '../support/temp.js';
import {
  addAll,
  allTexts,
  createRandom,
  createWords,
  inspect,
  LIMIT,
  prepare,
  repeatKills,
} from '../support/torture.js';
import { appendUntilGone, createKiller, kill, startOwner } from '../support/victims.js';

const TITLES = ['One', 'Two', 'Three'];

async function expectNotes(host, ...allWords) {
  const texts = await allTexts(host);
  expect(texts.map((text) => text.split('\n')[0])).toEqual(TITLES.toSorted());
  for (const words of allWords) words.expectEachOnceIn(texts.join('\n'));
}

/** Without the notes' ids, which are random and can spell one of the words. */
function textInFiles(root) {
  const files = readFiles(root);
  const text = TITLES.map((title) => files[`${title}.md`]).join('\n');
  return text.replace(/^id: "?\w{16}"?$/gm, '');
}

test('`append`, killed while it opens, writes or closes', LIMIT, async () => {
  const { dataDir, made: ids } = await prepare((host) => addAll(host, TITLES));
  const [russet, words, killSoon] = [createCli(dataDir), createWords(), createKiller(200)];
  const opened = () => statSync(join(dataDir, 'russet.db-shm'), { throwIfNoEntry: false })?.mtimeMs;
  await words.write((word) => russet(['append', ids[0]], word));
  await repeatKills('append', async () => {
    let isKilled;
    await words.write(async (word) => {
      const before = opened();
      isKilled = await killSoon(russet.start(['append', ids[0]], word), () => opened() !== before);
      return !isKilled;
    });
    await inspect(dataDir, (host) => expectNotes(host, words));
    return isKilled;
  });
});

// A note's log is compacted after every twenty of these appends.
test('`sync --watch`, killed while it saves, compacts, sends and receives', LIMIT, async () => {
  const other = await startDevice(await startTestRelay());
  const ids = await addAll(other, TITLES);
  const { dataDir } = await prepare((host) => addDevice(other, { host }));
  const [random, ours, theirs] = [createRandom(), createWords('w'), createWords('r')];
  await repeatKills('sync', async () => {
    const owner = await startOwner(dataDir, ['sync', '--watch']);
    await ours.write((text) => owner.call('appendToNote', { id: ids[0], text }));
    const appending = appendUntilGone(owner, ids.slice(0, 2), ours);
    for (let left = random() * 20; left > 0; left -= 1, await sleep(15))
      await theirs.write((word) => append(other, ids[2], word));
    expect(await kill(owner)).toBe(true);
    await appending;
    await inspect(dataDir, async (host) => {
      await expectNotes(host, ours);
      expect(await host.titles({ search: ours.acknowledged.at(-1) })).toHaveLength(1);
    });
  });
  await other.actions.syncNow({});
  await createCli(dataDir)(['sync']);
  await other.actions.syncNow({});
  await expectNotes(other, ours, theirs);
  expect(await inspect(dataDir, allTexts)).toEqual(await allTexts(other));
});

test('`mirror`, killed while notes and their files both change', LIMIT, async () => {
  const [random, root] = [createRandom(), join(tempDir(), 'Notes')];
  const { dataDir, made: ids } = await prepare((host) => addAll(host, TITLES));
  const [russet, inside, outside] = [createCli(dataDir), createWords('w'), createWords('f')];
  await russet(['mirror', root, '--once']);
  await repeatKills('mirror', async (round) => {
    await outside.write((word) =>
      appendFileSync(join(root, `${TITLES[round % 3]}.md`), `\n${word}\n`),
    );
    const owner = await startOwner(dataDir, ['mirror', root]);
    // Asking for each round keeps the mirror writing, where by itself it would wait for a pause.
    const call = async (name, input) => {
      await owner.call(name, input);
      inside.acknowledged.push(input.text);
      await owner.call('syncMirror', { path: root });
    };
    await inside.write((text) => call('appendToNote', { id: ids[0], text }));
    const appending = appendUntilGone({ call }, ids, inside);
    await sleep(random() * 120);
    expect(await kill(owner)).toBe(true);
    await appending;
    await inspect(dataDir, (host) => expectNotes(host, inside));
    outside.expectEachOnceIn(textInFiles(root));
  });
  await russet(['mirror', root, '--once']);
  await inspect(dataDir, (host) => expectNotes(host, inside, outside));
  const names = Object.keys(readFiles(root)).filter((name) => !name.startsWith('.russet-folders'));
  expect(names.sort()).toEqual(TITLES.map((title) => `${title}.md`).sort());
  for (const words of [inside, outside]) words.expectEachOnceIn(textInFiles(root));
});

import fc from 'fast-check';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { launch, MOD, see } from '../support/app.js';
import { endProcessGroup } from '../support/electron.js';
import { spoiledRequests } from '../support/requests.js';
import {
  addAll,
  createRandom,
  createWords,
  expectClear,
  inspect,
  LIMIT,
  prepare,
  repeatKills,
  SEED,
  times,
} from '../support/torture.js';

test(
  'the app, killed in the middle of typing, has every word that its host had',
  LIMIT,
  async () => {
    const { dataDir, made: id } = await prepare((host) => host.add('Diary\nfirst'));
    const [random, words] = [createRandom(), createWords()];
    await repeatKills('app', async () => {
      const app = await launch({ dataDir });
      const child = app.electron.process();
      await app.note('Diary').click();
      await see(app.editor).toContainText('first');
      words.expectEachOnceIn(await app.editor.innerText());
      await app.editor.click();
      await app.press(`${MOD}+End`, 'Enter');
      // Requests are answered in order, so this answer acknowledges the keys before it.
      async function type(word) {
        await app.type(`${word} `);
        const { value } = await app.page.evaluate(
          (input) => window.russet.request('readNote', input),
          { id },
        );
        return value.includes(word);
      }
      await words.write(type);
      const typing = (async () => {
        for (let count = 0; count < 1000; count += 1) await words.write(type);
      })().catch((error) => expect(child.killed, error.message).toBe(true));
      await sleep(random() * 1200);
      await app.kill();
      endProcessGroup(child);
      await typing;
      await inspect(dataDir, async (host) => {
        words.expectEachOnceIn(await host.read(id));
        expect(await host.titles({ search: words.acknowledged.at(-1) })).toEqual(['Diary']);
      });
    });
  },
);

test('spoiled requests from a page get answers, and harm no other note', LIMIT, async () => {
  const { dataDir, made } = await prepare((host) => addAll(host, ['Target', 'Bystander\nwhole']));
  const app = await launch({ dataDir });
  const requests = fc.sample(spoiledRequests(made[0], { isWindow: true }), {
    seed: SEED,
    numRuns: times(300),
  });
  const errors = await app.page.evaluate(async (json) => {
    const revive = (_, value) =>
      value?.$bytes ? Uint8Array.from(Object.values(value.$bytes)) : value;
    const all = [];
    for (const { name, input } of JSON.parse(json, revive))
      all.push((await window.russet.request(name, input)).error);
    return all.filter((error) => error !== undefined);
  }, JSON.stringify(requests));
  errors.forEach(expectClear);
  expect(errors.length).toBeGreaterThan(0);
  expect(errors.length).toBeLessThan(requests.length);
  await app.quit();
  expect(await inspect(dataDir, (host) => host.read(made[1]))).toBe('Bystander\nwhole');
});

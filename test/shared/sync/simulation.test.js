// Five real hosts and a real relay. The seed fixes what is done; the network adds its own timing.
import { create, real53 } from 'lib0/prng';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import * as Y from 'yjs';
import { shareFolder } from '../../support/devices.js';
import { startFiveDevices } from '../../support/five-devices.js';
import { element } from '../../support/yjs.js';

const FIRST_SEED = Number(process.env.RUSSET_TEST_SEED ?? 1);
const STEPS = 350;

const wordsIn = (text) => text.match(/w\d+x/g) ?? [];

async function everything(host) {
  const notes = [...(await host.list()).notes, ...(await host.list({ scope: 'trash' })).notes];
  return notes.sort((a, b) => a.id.localeCompare(b.id));
}

async function describeAll(host) {
  const notes = [];
  for (const note of await everything(host))
    notes.push({ ...note, text: await host.read(note.id) });
  return { notes, folders: await host.actions.listFolders({}) };
}

test.each([0, 1, 2].map((n) => FIRST_SEED + n))(
  'five devices converge with every word visible (seed %i)',
  async (seed) => {
    const [plan, noise] = [create(seed), create(-seed)];
    const pick = (list) => list[Math.floor(real53(plan) * list.length)];
    const devices = await startFiveDevices(
      () => real53(noise),
      async (first) => {
        for (const name of ['A', 'B']) await shareFolder(first, await first.addFolder(name));
        await first.addFolder('C');
      },
    );
    const { hosts } = devices;
    devices.disturb();

    const [typed, deleted] = [new Set(), new Set()];
    const word = () => [...typed.add(`w${typed.size}x`)].at(-1);
    const anyFolder = async (host) =>
      pick([null, ...(await host.actions.listFolders({})).map(({ id }) => id)]);
    const textsOf = (body) => [
      ...body.asRichText().createTreeWalker((node) => node instanceof Y.XmlText),
    ];

    const type = ({ host, id }) =>
      host.edit(id, (body) => {
        const text = pick([undefined, ...textsOf(body)]);
        if (!text) return body.asRichText().push([element('paragraph', `${word()} `)]);
        const gaps = [0, ...[...text.toString().matchAll(/ /g)].map(({ index }) => index + 1)];
        text.insert(pick(gaps), `${word()} `);
      });
    const onNote = [
      ...Array(9).fill(type),
      ({ host, id }) =>
        host.edit(id, (body) => {
          const text = pick(textsOf(body));
          const doomed = text && pick(wordsIn(text.toString()));
          if (doomed)
            text.delete(text.toString().indexOf(deleted.add(doomed) && doomed), doomed.length + 1);
        }),
      async ({ host, id }) =>
        host.actions.moveNotes({ ids: [id], folderId: await anyFolder(host) }),
      async ({ host, id }) =>
        host.actions.moveNotes({ ids: [id], folderId: await anyFolder(host) }),
      ({ host, id }) => host.actions.pinNotes({ ids: [id], isPinned: pick([true, false]) }),
      ({ host, id }) => host.actions[pick(['trashNotes', 'restoreNotes'])]({ ids: [id] }),
      async ({ host, id }) => {
        for (const each of wordsIn(await host.read(id))) deleted.add(each);
        await host.actions.trashNotes({ ids: [id] });
        await host.actions.eraseNotes({ ids: [id] });
      },
      ({ host, id, spaceId }) => {
        host.storage.db.run(
          'INSERT INTO outbox (space, doc) VALUES (?, ?)',
          spaceId,
          pick([id, 'workspace']),
        );
        return type({ host, id });
      },
    ];
    const onDevice = [
      ...Array(6).fill(async (at) => hosts[at].add(`${word()} `, await anyFolder(hosts[at]))),
      async (at) => hosts[at].addFolder(`F${typed.size}`, await anyFolder(hosts[at])),
      async (at) => {
        const [folders, parentId] = [
          await hosts[at].actions.listFolders({}),
          await anyFolder(hosts[at]),
        ];
        const { id, spaceId } = pick(folders);
        if (id === spaceId) return;
        if (real53(plan) < 0.3) return hosts[at].actions.deleteFolder({ id });
        await hosts[at].actions
          .moveFolder({ id, parentId, beforeId: null })
          .catch(({ message }) => expect(message).toMatch('into itself'));
      },
      ...Array(2).fill(devices.cut),
      ...Array(4).fill(devices.mend),
      devices.restart,
      (at) => at === 0 && devices.restartRelay(),
    ];

    for (let step = 0; step < STEPS; step += 1) {
      const at = pick([0, 1, 2, 3, 4]);
      const note = pick(await everything(hosts[at]));
      if (note && real53(plan) < 0.7) await pick(onNote)({ host: hosts[at], ...note });
      else await pick(onDevice)(at);
      await sleep(real53(plan) * 8);
    }

    await devices.settle(describeAll);
    hosts.push(await devices.addSixth());
    const expected = [...typed].filter((each) => !deleted.has(each));
    expect(expected.length).toBeGreaterThan(50);
    for (const host of hosts) {
      const visible = new Set((await describeAll(host)).notes.flatMap(({ text }) => wordsIn(text)));
      expect(expected.filter((each) => !visible.has(each))).toEqual([]);
    }
  },
);

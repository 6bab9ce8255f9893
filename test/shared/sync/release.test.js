// A device that runs the last release shares a note with one that runs the present code.
import { describe, expect, test } from 'vitest';
import { join, startDevice, syncAll } from '../../support/devices.js';
import { startHost } from '../../support/host.js';
import { startTestRelay, startWire } from '../../support/relay.js';
import { editAsReleased, importReleased, startReleasedHost } from '../../support/release.js';

const { editorCommands } = await importReleased('renderer/editor/commands.ts');
const { editingKeys } = await importReleased('renderer/editor/keys.ts');

const TITLE = 'Shopping\n\n';
const typing = (text) => (state, dispatch) => dispatch(state.tr.insertText(text));

async function shareNote(markdown) {
  const wire = await startWire(await startTestRelay());
  const present = await startDevice(wire);
  const id = await present.add('');
  const write = (text) => present.actions.writeNote({ id, text: TITLE + text, format: 'markdown' });
  await write(markdown);
  const { link } = await present.actions.shareNote({ id });
  await present.actions.syncNow({});
  const released = await join(link, await startReleasedHost());

  async function read(host) {
    const text = await host.actions.readNote({ id, format: 'markdown' });
    return text.replace(TITLE, '').trimEnd();
  }

  return {
    link,
    wire,
    notices: () => present.notices.list().map(({ kind }) => kind),
    writeOnPresent: write,
    editOnReleased: (text, command) => editAsReleased(released, id, text, command),
    readPresent: () => read(present),
    readReleased: () => read(released),
    /** Expects both devices to end with the same Markdown, and returns it. */
    async sync() {
      await syncAll(present, released);
      const text = await read(present);
      expect(await read(released)).toBe(text);
      return text;
    },
  };
}

test('a released device and a present one take turns to type and restructure', async () => {
  const note = await shareNote('eggs\n\nmilk');

  await note.editOnReleased('eggs', typing(',ham'));
  expect(await note.sync()).toBe('eggs,ham\n\nmilk');
  await note.writeOnPresent('eggs,ham\n\nmilk,jam');
  expect(await note.sync()).toBe('eggs,ham\n\nmilk,jam');

  await note.editOnReleased('eggs', editorCommands.bulletList);
  expect(await note.sync()).toBe('- eggs,ham\n\nmilk,jam');
  await note.writeOnPresent('- eggs,ham\n- milk,jam');
  expect(await note.sync()).toBe('- eggs,ham\n- milk,jam');

  await note.editOnReleased('milk,', editingKeys.Enter);
  expect(await note.sync()).toBe('- eggs,ham\n- milk,\n- jam');
  await note.writeOnPresent('- eggs,\n- ham\n- milk,\n- jam');
  expect(await note.sync()).toBe('- eggs,\n- ham\n- milk,\n- jam');

  await note.editOnReleased('jam', editorCommands.moveItemUp);
  expect(await note.sync()).toBe('- eggs,\n- ham\n- jam\n- milk,');
  await note.writeOnPresent('- ham\n- jam\n- milk,\n- eggs,');
  expect(await note.sync()).toBe('- ham\n- jam\n- milk,\n- eggs,');

  await note.editOnReleased('eggs,', typing('tea'));
  expect(await note.sync()).toBe('- ham\n- jam\n- milk,\n- eggs,tea');
  await note.writeOnPresent('- ham\n- plum jam\n- milk,\n- eggs,tea');
  expect(await note.sync()).toBe('- ham\n- plum jam\n- milk,\n- eggs,tea');
});

const RESTRUCTURINGS = [
  {
    name: 'makes a list',
    before: 'milk',
    after: '- milk',
    caret: 'milk',
    command: editorCommands.bulletList,
  },
  {
    name: 'moves an item',
    before: '- bread\n- milk',
    after: '- milk\n- bread',
    caret: 'milk',
    command: editorCommands.moveItemUp,
  },
  {
    name: 'splits the paragraph',
    before: 'bread,milk',
    after: 'bread,\n\nmilk',
    caret: 'bread,',
    command: editingKeys.Enter,
  },
];

describe.each(RESTRUCTURINGS)('one device $name', ({ before, after, caret, command }) => {
  const typed = before.replace('milk', 'milk ZEBRA');

  async function expectNothingLost(note) {
    note.wire.mend();
    const merged = await note.sync();
    await note.editOnReleased('milk', typing(' LATER'));
    expect(await note.sync()).toBe(merged.replace('milk', 'milk LATER'));
    expect(merged.match(/ZEBRA|milk/g).sort(), merged).toEqual(['ZEBRA', 'milk']);
  }

  test('the present one, while the released one types', async () => {
    const note = await shareNote(before);
    note.wire.cut();
    await note.writeOnPresent(after);
    await note.editOnReleased('milk', typing(' ZEBRA'));
    expect(await note.readPresent()).toBe(after);
    expect(await note.readReleased()).toBe(typed);
    await expectNothingLost(note);
  });

  test('the released one, while the present one types', async () => {
    const note = await shareNote(before);
    note.wire.cut();
    await note.editOnReleased(caret, command);
    await note.writeOnPresent(typed);
    expect(await note.readReleased()).toBe(after);
    expect(await note.readPresent()).toBe(typed);
    await expectNothingLost(note);
  });
});

test('if both make a list of one paragraph, it is doubled as before, and now pointed out', async () => {
  const note = await shareNote('fresh milk');
  note.wire.cut();
  await note.writeOnPresent('- fresh milk');
  await note.editOnReleased('milk', editorCommands.bulletList);
  note.wire.mend();
  expect((await note.sync()).match(/fresh milk/g)).toHaveLength(2);
  expect(note.notices()).toEqual(['doubled']);
});

describe('while the present device moves an item, the released one', () => {
  async function moveItemDuring(edit) {
    const note = await shareNote('- [ ] bread\n- [ ] milk');
    note.wire.cut();
    await note.writeOnPresent('- [ ] milk\n- [ ] bread');
    await edit(note);
    note.wire.mend();
    return note.sync();
  }

  test.each(['bread', 'milk'])('types a long time after "%s", key by key', async (item) => {
    const words = ' and jam'.repeat(40);
    const merged = await moveItemDuring(async (note) => {
      for (const [index, key] of [...words].entries()) {
        await note.editOnReleased(item + words.slice(0, index), typing(key));
      }
    });
    expect(merged).toBe('- [ ] milk\n- [ ] bread'.replace(item, item + words));
  });
});

test('a third device does not bring back what the released one has moved', async () => {
  const note = await shareNote('milk');
  let third = await join(note.link);
  third.close();
  note.wire.cut();
  await note.editOnReleased('milk', editorCommands.bulletList);
  await note.writeOnPresent('milk,ZEBRA');
  note.wire.mend();
  await note.sync();
  third = startHost({ dataDir: third.dataDir });
  await third.actions.syncNow({});
  expect((await note.sync()).match(/ZEBRA|milk/g).sort()).toEqual(['ZEBRA', 'milk']);
  expect(note.notices()).toEqual([]);
});

// A whole new text for a note, from each way in, crosses another device's edits to the old one.
import { describe, expect, test } from 'vitest';
import * as Y from 'yjs';
import { addDevice, startDevice, syncAll } from '../../support/devices.js';
import { connectMcp } from '../../support/mcp.js';
import { createMirrored } from '../../support/mirror.js';
import { startTestRelay, startWire } from '../../support/relay.js';

const TITLE = 'Shopping\n\n';

const write = (host, id, text) =>
  host.actions.writeNote({ id, text: TITLE + text, format: 'markdown' });

async function read(host, id) {
  const text = await host.actions.readNote({ id, format: 'markdown' });
  return text.replace(TITLE, '').trim();
}

async function startPair() {
  const relay = await startTestRelay();
  const wire = await startWire(relay);
  const a = await startDevice(relay);
  return { a, wire, b: await addDevice(a, { via: wire }) };
}

const CASES = [
  {
    name: 'a list is made',
    before: 'fresh milk\n\nbread',
    after: '- fresh milk\n- bread',
    theirs: '**fresh** milk ZEBRA\n\nbread',
    merged: '- **fresh** milk ZEBRA\n- bread',
  },
  {
    name: 'items are sorted',
    before: '- [ ] milk\n- [ ] jam\n- [ ] stale bread',
    after: '- [ ] stale bread\n- [ ] jam\n- [ ] milk',
    theirs: '- [x] milk ZEBRA\n- [ ] jam\n- [ ] bread',
    merged: '- [ ] bread\n- [ ] jam\n- [x] milk ZEBRA',
  },
  {
    name: 'a paragraph is split',
    before: 'Buy bread. Then fresh milk.',
    after: 'Buy bread.\n\nThen fresh milk.',
    theirs: 'Buy bread. Then fresh ZEBRA milk.',
    merged: 'Buy bread.\n\nThen fresh ZEBRA milk.',
  },
  {
    name: 'paragraphs are joined',
    before: 'Buy bread.\n\nThen fresh milk.',
    after: 'Buy bread. Then fresh milk.',
    theirs: 'Buy bread.\n\nThen ZEBRA milk.',
    merged: 'Buy bread. Then ZEBRA milk.',
  },
  {
    name: 'columns change places',
    before: '| Item | Shop |\n| --- | --- |\n| milk | dairy |',
    after: '| Shop | Item |\n| --- | --- |\n| dairy | milk |',
    theirs: '| Item | Shop |\n| --- | --- |\n| milk ZEBRA | dairy |',
    merged: '| Shop | Item |\n| --- | --- |\n| dairy | milk ZEBRA |',
  },
];

/** Each gives a note the text `before`, and returns what changes it to `after` and gives the host. */
const WRITERS = {
  async writeNote(host, id, { before, after }) {
    await write(host, id, before);
    return () => write(host, id, after).then(() => host);
  },
  async MCP(host, id, { before, after }) {
    await write(host, id, before);
    return async () => {
      host.close();
      const mcp = await connectMcp(host.dataDir);
      await mcp.text('writeNote', { id, text: TITLE + after, format: 'markdown' });
      await mcp.close();
      return host.restart();
    };
  },
  async 'the Markdown folder'(host, id, { before, after }) {
    const folder = createMirrored(host);
    await write(host, id, before);
    await folder.sync();
    return async () => {
      folder.change('Shopping.md', before, after);
      await folder.sync();
      return host;
    };
  },
  async 'restoring a version'(host, id, { before, after }) {
    await write(host, id, after);
    // A conversion takes a version first.
    await host.actions.convertNote({ id, mode: 'text' });
    await host.actions.convertNote({ id, mode: 'richtext' });
    const { id: versionId } = (await host.actions.listVersions({ id })).at(-1);
    await write(host, id, before);
    return () => host.actions.restoreVersion({ id, versionId }).then(() => host);
  },
};

describe.each(Object.keys(WRITERS))('through %s', (writer) => {
  test.each(CASES)('$name, and the other’s edits follow', async (each) => {
    const { a, b, wire } = await startPair();
    const id = await a.add('');
    const change = await WRITERS[writer](a, id, each);
    await syncAll(a, b);
    wire.cut();
    await write(b, id, each.theirs);
    const writing = await change();
    expect(await read(writing, id)).toBe(each.after);
    wire.mend();
    await syncAll(writing, b);
    expect([await read(writing, id), await read(b, id)]).toEqual([each.merged, each.merged]);
    expect([...writing.notices.list(), ...b.notices.list()]).toEqual([]);
  });
});

test('what this version cannot copy is kept in a version, with a notice', async () => {
  const { a, b, wire } = await startPair();
  const id = await a.add(`${TITLE.trim()}\nmilk`);
  await syncAll(a, b);
  wire.cut();
  await write(a, id, '- milk');
  await b.edit(id, (body) => {
    const [, text] = body.asRichText().createTreeWalker((node) => node instanceof Y.XmlText);
    text.insertEmbed(4, { future: true });
  });
  wire.mend();
  await syncAll(a, b);
  expect(await b.actions.listVersions({ id })).toContainEqual(
    expect.objectContaining({ reason: 'overwrite' }),
  );
  expect(b.restart().notices.list()).toMatchObject([{ kind: 'unplaced', noteId: id }]);
});

import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseTsv, parseRecords, toTsv } from '../../../shared/richtext/sheet-text.js';
import { contentAsJson } from '../../../shared/richtext/content.js';
import { addDevice, startDevice, syncAll } from '../../support/devices.js';
import { startHost } from '../../support/host.js';
import { startTestRelay, startWire } from '../../support/relay.js';
import { element } from '../../support/yjs.js';

const TABLE = '| Item | Price |\n| --- | --- |\n| tea, green | 3 |\n';

const addMarkdown = (host, text) =>
  host.actions.createNote({ folderId: null, text, format: 'markdown' });
const convert = (host, id, mode) => host.actions.convertNote({ id, mode });
const reasons = async (host, id) =>
  (await host.actions.listVersions({ id })).map(({ reason }) => reason);

function picture() {
  const image = element('image');
  image.setAttribute('hash', 'a'.repeat(64));
  return element('paragraph', image);
}

describe('converting', () => {
  test('a table becomes that sheet and comes back, and reads well in the list', async () => {
    const host = startHost();
    const id = await addMarkdown(host, TABLE);
    const markdown = await host.actions.readNote({ id, format: 'markdown' });
    expect(await host.actions.listConversionLosses({ id, mode: 'sheet' })).toEqual([]);
    expect(await host.actions.listConversionLosses({ id, mode: 'text' })).toEqual(['tables']);
    await convert(host, id, 'sheet');
    expect(await host.read(id)).toBe('Item,Price\n"tea, green",3');
    expect((await host.list()).notes).toMatchObject([
      { title: 'Item · Price', preview: 'tea, green 3' },
    ]);
    for (const mode of ['text', 'sheet', 'richtext']) await convert(host, id, mode);
    expect(await host.actions.readNote({ id, format: 'markdown' })).toBe(markdown);
    expect(await reasons(host, id)).toEqual(Array(4).fill('conversion'));
    expect(await host.actions.listLateEdits({ id })).toEqual([]);
  });

  test.each([
    ['a table', `Prices: "May"\n\n${TABLE}`],
    ['commas', 'Prices: "May"\n\nItem,Price\n"tea, green",3'],
    ['tabs', 'Prices: "May"\nItem\tPrice\ntea, green\t3'],
  ])('a title above %s names the sheet, and comes back as the first line', async (kind, text) => {
    const host = startHost();
    const id = kind === 'a table' ? await addMarkdown(host, text) : await host.add(text);
    for (const mode of ['sheet', 'text', 'sheet']) await convert(host, id, mode);
    expect(await host.read(id)).toBe('Item,Price\n"tea, green",3');
    expect(await host.titles()).toEqual(['Prices: "May"']);
    await convert(host, id, 'richtext');
    const markdown = await host.actions.readNote({ id, format: 'markdown' });
    expect(markdown.replace(/ +/g, ' ').replace(/-+/g, '---')).toBe(`Prices: "May"\n\n${TABLE}`);
  });

  test('another title in the properties is kept, and the first line stays a row', async () => {
    const host = startHost();
    const id = await addMarkdown(host, `---\ntitle: Mine\n---\nPrices\n\n${TABLE}`);
    await convert(host, id, 'sheet');
    expect(await host.titles()).toEqual(['Mine']);
    expect(await host.read(id)).toMatch(/^Prices,/);
  });

  test('names what is lost, keeps labels and ticks, and can be restored', async () => {
    const host = startHost();
    const id = await addMarkdown(host, 'Plan\n\n- [x] [milk](https://example.com)\n  1. oat\n');
    await host.edit(id, (body) => {
      const file = element('file');
      file.setAttribute('hash', 'b'.repeat(64));
      file.setAttribute('label', 'menu.pdf');
      body.asRichText().push([picture(), element('paragraph', file)]);
    });
    expect(await host.actions.listConversionLosses({ id, mode: 'text' })).toEqual([
      'formatting',
      'links',
      'pictures',
      'files',
    ]);
    const form = () => host.edit(id, contentAsJson);
    const before = await form();
    const versionId = await convert(host, id, 'text');
    expect(await host.read(id)).toBe('Plan\n- [x] milk\n  1. oat\n\nmenu.pdf');
    await host.actions.restoreVersion({ id, versionId });
    expect(await form()).toEqual(before);
  });

  test('a note that is only a picture gets its version', async () => {
    const host = startHost();
    const id = await host.add('');
    await host.edit(id, (body) => body.asRichText().push([picture()]));
    await convert(host, id, 'text');
    expect(await reasons(host, id)).toContain('conversion');
  });

  test('refuses, and changes nothing, in the trash, past a limit or with newer content', async () => {
    const host = startHost();
    const [wide, newer, trashed] = [
      await host.add('x\t'.repeat(300)),
      await host.add('new'),
      await host.add('old'),
    ];
    await host.edit(newer, (body) => body.asRichText().push([element('callout', 'hi')]));
    await host.actions.trashNotes({ ids: [trashed] });
    await expect(convert(host, wide, 'sheet')).rejects.toThrow('up to 256 columns');
    await expect(convert(host, newer, 'text')).rejects.toThrow('Update Russet');
    await expect(convert(host, trashed, 'text')).rejects.toThrow('Recently Deleted');
    for (const id of [wide, newer])
      expect(await host.edit(id, ({ mode }) => mode)).toBe('richtext');
  });
});

describe('text as cells', () => {
  test.each([
    [
      'a,b\n1,"2,5"',
      [
        ['a', 'b'],
        ['1', '2,5'],
      ],
    ],
    [
      'a\tb, c\r\n1\t2, 3\r\n',
      [
        ['a', 'b, c'],
        ['1', '2, 3'],
      ],
    ],
    [
      'Dear Sam,\nWell, well, well\n"Hi" she said\n"Bye"',
      [['Dear Sam,'], ['Well, well, well'], ['"Hi" she said'], ['"Bye"']],
    ],
  ])('%j', (text, records) => expect(parseRecords(text)).toEqual(records));

  test('any range survives the clipboard', () => {
    const cell = fc.string({
      unit: fc.constantFrom('a', '"', '\t', '\n', ' ', '😀'),
      maxLength: 5,
    });
    const records = fc.array(fc.array(cell, { minLength: 1, maxLength: 3 }), { minLength: 1 });
    fc.assert(fc.property(records, (each) => void expect(parseTsv(toTsv(each))).toEqual(each)));
  });
});

describe('two devices', () => {
  async function apart(text, mode) {
    const relay = await startTestRelay();
    const [a, wire] = [await startDevice(relay), await startWire(relay)];
    const id = await a.add(text);
    await convert(a, id, mode);
    const b = await addDevice(a, { via: wire });
    wire.cut();
    return { a, b, id, meet: () => (wire.mend(), syncAll(a, b)) };
  }

  const setCell = (host, id, text) =>
    host.edit(id, (body) => {
      const sheet = body.asSheet();
      sheet.setCell(sheet.getRowIds()[0], sheet.getColumns()[1].id, text);
    });

  async function everything(id, ...hosts) {
    const texts = [];
    for (const host of hosts) {
      texts.push(await host.read(id));
      for (const { id: versionId, reason } of await host.actions.listVersions({ id }))
        if (reason === 'overwrite')
          texts.push(JSON.stringify(await host.actions.readVersion({ id, versionId })));
    }
    return texts.join();
  }

  test.each([
    ['richtext', 'text', 'tea,3 or 4'],
    ['text', 'sheet', 'tea,3 or 4'],
    ['sheet', 'richtext', 'tea\t3 or 4'],
  ])('an edit to %s that misses a conversion to %s is offered', async (from, to, line) => {
    const { a, b, id, meet } = await apart('Item,Price\ntea,3\nrice,2', from);
    await convert(a, id, to);
    await b.actions.writeNote({ id, text: 'Item,Price\ntea,3 or 4\nrice,2' });
    await meet();
    expect(await reasons(b, id)).toContain('conversion');
    for (const host of [a, b]) expect(await host.actions.listLateEdits({ id })).toEqual([line]);
    await a.actions.settleLateEdits({ id, how: 'append' });
    await syncAll(a, b);
    expect(await b.read(id)).toContain('3 or 4');
    expect(await b.actions.listLateEdits({ id })).toEqual([]);
  });

  test('when both convert, only what the losing side wrote is offered', async () => {
    const { a, b, id, meet } = await apart('Plan', 'richtext');
    for (const [host, name] of [
      [a, 'A'],
      [b, 'B'],
    ]) {
      await host.actions.appendToNote({ id, text: `before ${name}` });
      await convert(host, id, 'text');
      await host.actions.appendToNote({ id, text: `after ${name}` });
    }
    await meet();
    const loser = (await a.read(id)).includes('after A') ? 'B' : 'A';
    expect(await a.actions.listLateEdits({ id })).toEqual([`before ${loser}`, `after ${loser}`]);
    const copies = await a.actions.settleLateEdits({ id, how: 'copy' });
    expect(await a.read(copies.at(-1))).toBe(`Plan\nbefore ${loser}\nafter ${loser}`);
  });

  test.each([
    ['the same cell', (host, id) => setCell(host, id, 'theirs')],
    ['a deleted row', (host, id) => host.actions.writeNote({ id, text: 'Item,Price' })],
    ['a deleted column', (host, id) => host.actions.writeNote({ id, text: 'Item\ntea' })],
  ])('words written in %s are in the sheet or in a version', async (_, change) => {
    const { a, b, id, meet } = await apart('Item,Price\ntea,3', 'sheet');
    await change(a, id);
    const theirs = (await a.read(id)).includes('theirs');
    await setCell(b, id, 'mine');
    await meet();
    expect(await everything(id, a, b)).toContain('mine');
    expect((await everything(id, a, b)).includes('theirs')).toBe(theirs);
  });

  test('changing a cell that one has seen raises no alarm', async () => {
    const { a, b, id, meet } = await apart('Item,Price\ntea,3', 'sheet');
    for (const text of ['4', '', '45']) await setCell(a, id, text);
    await meet();
    await a.actions.writeNote({ id, text: 'Item' });
    await syncAll(a, b);
    expect(await reasons(b, id)).not.toContain('overwrite');
  });
});

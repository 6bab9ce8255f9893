import fc from 'fast-check';
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { splitNoteFile } from '../../electron/files/note-file/read.js';
import { checkDatabase } from '../../electron/recovery/check.js';
import { rawRows } from '../../electron/recovery/raw-rows.js';
import { repair, requestRepair } from '../../electron/recovery/repair.js';
import { salvage } from '../../electron/recovery/salvage.js';
import {
  parseFields,
  parseProperties,
  splitFrontMatter,
} from '../../shared/richtext/front-matter.js';
import { png, zipOf } from '../support/files.js';
import { startHost } from '../support/host.js';
import { withOddPart } from '../support/requests.js';
import { tempDir } from '../support/temp.js';
import {
  addAll,
  allTexts,
  expectClear,
  fuzz,
  LIMIT,
  mutate,
  mutations,
  prepare,
  sampleTexts,
  spoiled,
  withCopy,
  withSoundHost,
} from '../support/torture.js';

const KEPT = 'Bystander\nwhole';
const md5 = createHash('md5').update(png()).digest('hex');
const frontMatter = (id) =>
  `---\nid: ${id}\ntitle: "A: b"\ncreated: 2024-02-29T10:15:00Z\npinned: true\ntags: [one, "two"]\nlist:\n  - &a x\n  - *a\n---\n\n`;
const MARKDOWN =
  '# Title\n\n**b** [[Link|c]] ![a](a.png) #tag\n\n- [x] a\n  1. b\n\n| a | b |\n| - | - |\n| 1 | 2 |\n\n```js\nx\n```\n';
const HTML = `<!doctype html><meta charset="utf-8"><title>T</title><h1>T</h1><ol start="3"><li><b style="color:red">a</b></ol><table><tr><td colspan="2" rowspan="2">a<td>b</table><img width="30" src="data:image/png;base64,${png().toString('base64')}"><a href="b%20c.html">l</a><pre>x</pre>`;
const ENEX = `<?xml version="1.0" encoding="UTF-8"?><en-export><note><title>T &amp; U</title><content><![CDATA[<en-note><div><en-todo checked="true"/>a</div><en-media hash="${md5}"/></en-note>]]></content><created>20240229T101500Z</created><tag>t</tag><resource><data encoding="base64">${png().toString('base64')}</data><mime>image/png</mime></resource></note></en-export>`;
const CSV = 'Name,Sum\r\n"a, ""b""",=1+1\r\n"two\nlines",3\r\n';
const KEEP = {
  ...{
    title: 'T',
    textContent: 'a',
    textContentHtml: '<p>a</p>',
    isPinned: true,
    isTrashed: false,
  },
  ...{ userEditedTimestampUsec: 2e15, createdTimestampUsec: 1e15, labels: [{ name: 'l' }] },
  listContent: [{ text: 'milk', isChecked: true }],
  annotations: [{ url: 'https://example.com/', title: 'E' }],
  attachments: [{ filePath: 'a.png', mimetype: 'image/png' }],
};
const FOLDERS = [{ path: 'A', name: 'A', icon: null, id: 'folder0123456789' }];
const FILES = { 'A/a.md': MARKDOWN, 'A/a.png': png(), 'b.html': HTML };

const asJson = (valid) =>
  fc.oneof(
    spoiled(JSON.stringify(valid)),
    withOddPart(valid).map((value) => JSON.stringify(value) ?? ''),
  );
const spoiledIn = (name, content) => content.map((bytes) => zipOf({ ...FILES, [name]: bytes }));
const zips = await Promise.all(
  [true, false].map((compress) => zipOf(FILES, { compress, mtime: new Date(2024, 1) })),
);

test.for([
  ['a.md', (id) => spoiled(frontMatter(id) + MARKDOWN, MARKDOWN)],
  ['a.txt', () => spoiled('Plain\ncafé', Buffer.from('\ufeffWide\ntext', 'utf16le'))],
  ['a.html', () => spoiled(HTML)],
  ['a.enex', () => spoiled(ENEX)],
  ['a.csv', () => spoiled(CSV)],
  ['keep.json', () => asJson(KEEP)],
  ['a.zip', () => spoiled(...zips)],
  ['folders.zip', () => spoiledIn('.russet-folders.json', asJson(FOLDERS))],
  ['notion.zip', () => spoiledIn(`Page ${'0a'.repeat(16)}.md`, spoiled(MARKDOWN))],
  [
    'a.textpack',
    () =>
      asJson({
        version: 2,
        type: 'net.daringfireball.markdown',
        'net.shinyfrog.bear': { pinned: 1, creationDate: '2024-02-29' },
      }).map((info) => zipOf({ 'a.textbundle/text.md': MARKDOWN, 'a.textbundle/info.json': info })),
  ],
])('a spoiled %s is imported or skipped with a reason', LIMIT, async ([name, contents]) => {
  const [host, path] = [startHost(), join(tempDir(), name)];
  const id = await host.add(KEPT);
  await fuzz(30, contents(id), async (content) => {
    writeFileSync(path, await content);
    const { imported, skipped, warnings } = await host.fileActions.importFiles({ paths: [path] });
    expect(imported + skipped.length + warnings.length).toBeGreaterThan(0);
    [...skipped.map(({ reason }) => reason), ...warnings].forEach(expectClear);
  });
  expect(await host.read(id)).toBe(KEPT);
  const { exported, skipped } = await host.fileActions.exportNotes({ path: tempDir() });
  expect([exported > 1, skipped]).toEqual([true, []]);
  expect(checkDatabase(host.dataDir)).toEqual([]);
});

test('spoiled front matter is read without the loss of a character', LIMIT, () =>
  fuzz(1000, spoiled(`${frontMatter('note012345678901')}Body`), (bytes) => {
    const text = String(bytes);
    const { yaml = '', body } = splitFrontMatter(text);
    expect(text.includes(yaml) && text.endsWith(body)).toBe(true);
    expect(text.replace(yaml, '').length - body.length).toBeLessThan(30);
    expect(
      parseFields(yaml)
        .map(({ source }) => source)
        .join(''),
    ).toBe(yaml);
    expect(parseProperties(yaml)).toMatchObject({ yaml, title: expect.any(String) });
    const { created = 0 } = splitNoteFile(text).fields;
    expect(created).not.toBeNaN();
  }),
);

test(
  'the page reader gets through spoiled pages and logs, and still reads the others',
  LIMIT,
  async () => {
    const host = startHost();
    await addAll(host, [...sampleTexts(4), ...sampleTexts(2, 900)]);
    await host.whenIndexed();
    const wal = readFileSync(join(host.dataDir, 'russet.db-wal'));
    host.close();
    const [whole, path] = [readFileSync(join(host.dataDir, 'russet.db')), join(tempDir(), 'a.db')];
    const rowCount = [...rawRows(join(host.dataDir, 'russet.db'))].length;
    const leaves = Array.from({ length: whole.length / 4096 }, (_, n) => n * 4096).filter(
      (at) => whole[at] === 13,
    );
    // A page's header and cell pointers are few of its bytes, and most of what can mislead.
    const harm = fc.tuple(
      fc.constantFrom(...leaves),
      fc.constantFrom(24, 4096),
      mutations,
      fc.boolean(),
    );
    await fuzz(150, harm, ([at, length, edits, isInLog]) => {
      const bytes = Buffer.from(whole);
      mutate(whole.subarray(at, at + length), edits).copy(bytes, at, 0, length);
      writeFileSync(path, bytes);
      writeFileSync(`${path}-wal`, isInLog ? mutate(wal.subarray(0, 60_000), edits) : '');
      if (!isInLog)
        expect([...rawRows(path)].length).toBeGreaterThanOrEqual(
          rowCount - whole.readUInt16BE(at + 3),
        );
      expect(salvage(path).docs).toBeInstanceOf(Map);
    });
  },
);

test('a spoiled request for a repair does not stop the repair', LIMIT, async () => {
  const { dataDir: template, made: doc } = await prepare((host) => host.add(KEPT));
  requestRepair(template, [{ space: 'personal', doc, update: Uint8Array.of(0, 0) }]);
  await fuzz(12, asJson(JSON.parse(readFileSync(join(template, 'repair.json')))), (content) =>
    withCopy(template, async (dataDir) => {
      writeFileSync(join(dataDir, 'repair.json'), content);
      const { keptIn } = await repair(dataDir);
      expect(await withSoundHost(dataDir, allTexts)).toContain(KEPT);
      if (String(content) !== '[]')
        expect(readFileSync(join(keptIn, 'repair.json'))).toEqual(Buffer.from(content));
    }),
  );
});

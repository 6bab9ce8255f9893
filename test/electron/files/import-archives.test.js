import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { createNameDecoder } from '../../../electron/files/import/discovery/entry-names.js';
import {
  importFolder,
  importPaths,
  png,
  writeFiles,
  zipOf,
  saying,
  skips,
} from '../../support/files.js';
import { tarOf } from '../../support/tar.js';

describe('tar', () => {
  const long = `${'é'.repeat(70)}`;
  const files = {
    'Top/Empty': { type: 'directory' },
    [`Top/${long}/A.md`]: 'A\n\n![](../a.png) ![](../alias.png)',
    'Top/a.png': png('x'.repeat(600_000)),
    'Top/alias.png': { type: 'symlink', linkname: 'a.png' },
    'Top/B.md': 'B',
    'Top/Copy/B.md': { type: 'link', linkname: 'Top/B.md' },
  };

  test.each(['a.tar', 'a.tgz', 'a.tar.gz', 'download', 'misnamed.zip'])('%s', async (name) => {
    const tar = await tarOf(files);
    const root = writeFiles({ [name]: name === 'a.tar' ? tar : gzipSync(tar) });
    const { notes, folders, report, host, ...result } = await importPaths([join(root, name)]);
    expect(notes).toEqual({ [`${long}/A`]: 'A\n\n![](@a.png) ![](@a.png)', B: 'B', 'Copy/B': 'B' });
    expect(folders).toContain('Empty');
    expect(Object.values(result.files).some((each) => each.equals(files['Top/a.png']))).toBe(true);
    expect(report).toMatchObject({ skipped: [], warnings: [] });
    expect((await importPaths([root], host)).report).toMatchObject({ imported: 0, duplicates: 3 });
  });

  test('tars and zips nest, and one that a note refers to stays whole', async () => {
    const inner = gzipSync(await tarOf({ 'in.zip': await zipOf({ 'B.md': 'B' }) }));
    const { notes } = await importFolder({
      'a.zip': await zipOf({
        'A.md': 'A\n\n[code](code.tgz)',
        'code.tgz': gzipSync(await tarOf({ 'No.md': 'No' })),
        'more.tgz': inner,
      }),
    });
    expect(notes).toEqual({ A: saying('@code.tgz'), B: 'B' });
  });

  test('the parts of a Takeout share their files', async () => {
    const note = { title: 'Milk', userEditedTimestampUsec: 1.7e15 };
    const json = JSON.stringify({ ...note, attachments: [{ filePath: 'a.png' }] });
    const { notes, report } = await importFolder({
      'takeout-20240101T000000Z-001.tgz': gzipSync(await tarOf({ 'Takeout/Keep/a.json': json })),
      'takeout-20240101T000000Z-002.tgz': gzipSync(await tarOf({ 'Takeout/Keep/a.png': png() })),
    });
    expect(notes).toEqual({ Milk: saying('@a.png') });
    expect(report).toMatchObject({ skipped: [], warnings: [] });
  });

  test('each one past a limit or damaged is named with its cause', async () => {
    const nest = async (depth) =>
      tarOf(depth ? { [`level${depth}.tar`]: await nest(depth - 1) } : { 'A.md': 'A' });
    const whole = await tarOf({ 'A.md': 'A'.repeat(2000) });
    const zeros = gzipSync(Buffer.alloc(10 * 2 ** 20));
    const { report } = await importFolder({
      'deep.tar': await nest(3),
      'ratio.tgz': Buffer.concat(Array.from({ length: 12 }, () => zeros)),
      'cut.tar': whole.subarray(0, 1024),
      'cut.tgz': gzipSync(whole).subarray(0, 60),
      'text.tar': 'no tar'.repeat(200),
      'odd.tar': await tarOf({
        'out.md': { type: 'symlink', linkname: '../../out.md' },
        'pipe.md': { type: 'fifo' },
      }),
    });
    expect(report.imported).toBe(0);
    expect(skips(report)).toEqual({
      'level1.tar': saying('more than 3 deep'),
      'ratio.tgz': saying('200 times'),
      'cut.tar': saying('not a whole tar'),
      'cut.tgz': saying('not a whole tar'),
      'text.tar': saying('not a whole tar'),
      'out.md': saying('link'),
      'pipe.md': saying('not an ordinary file'),
    });
  });
});

describe('names in a legacy code page', () => {
  const ARCHIVES = {
    gbk: [
      '会议记录',
      '购物清单',
      '读书笔记/红楼梦',
      '旅行',
      '菜谱/麻婆豆腐',
      '2023年总结',
      '待办事项',
    ],
    big5: ['會議記錄', '購物清單', '讀書筆記/紅樓夢', '旅行', '食譜/滷肉飯', '待辦事項'],
    shift_jis: ['議事録', '買い物リスト', 'メモ', '予定表/ソフト', '旅行計画', '料理/肉じゃが'],
    cp949: ['회의록', '장보기 목록', '메모', '여행 계획', '요리/김치찌개', '할 일'],
    cp866: ['Заметки', 'Список покупок', 'план', 'Работа/Отчёт 2023', 'ИТОГИ', 'Рецепты/борщ'],
    cp1251: ['Заметки', 'Список покупок', 'Работа/Отчёт 2023'],
    cp437: ['Grün', 'Café', 'Übersicht', 'Größe', 'Año nuevo', 'Idées/été', 'à faire'],
    cp850: ['Reunião', 'Smørrebrød', 'Ações', 'Índice'],
    cp1252: ['Grün', 'Idées/été', 'Übersicht'],
    cp852: ['Książki/żółć', 'Příliš žluťoučký', 'Spotkanie zespołu/Zdjęcia'],
    cp857: ['Alışveriş', 'İş/Toplantı notları'],
    cp737: ['Σημειώσεις', 'Λίστα αγορών'],
    cp862: ['רשימת קניות'],
    cp874: ['บันทึกการประชุม'],
  };

  test.each(Object.entries(ARCHIVES))('%s, from a single name', (encoding, names) => {
    const decoded = names.map((name) => {
      const bytes = iconv.encode(`${name}.md`, encoding);
      const decode = createNameDecoder(
        [bytes],
        () => '',
        () => {},
      );
      return decode(bytes).slice(0, -3);
    });
    expect(decoded).toEqual(names);
  });

  test('a zip gives its titles and pictures, with a warning', async () => {
    // In GBK, 图片 is valid UTF-8 too.
    const names = { 'AAAAAAAA.md': '会议记录.md', 'BBBB/a.png': '图片/a.png' };
    let zip = await zipOf({ 'AAAAAAAA.md': '![](图片/a.png)', 'BBBB/a.png': png() });
    for (const [stand, name] of Object.entries(names)) {
      const written = iconv.encode(name, 'gbk').toString('latin1');
      zip = Buffer.from(zip.toString('latin1').replaceAll(stand, written), 'latin1');
    }
    const central = Buffer.from('PK\x01\x02');
    for (let at = zip.indexOf(central); at >= 0; at = zip.indexOf(central, at + 1)) {
      zip.writeUInt16LE(0, at + 8);
    }
    const { notes, report } = await importFolder({ 'a.zip': zip });
    expect(notes).toEqual({ 会议记录: '![](@a.png)' });
    expect(report.warnings).toEqual([saying('read as GBK')]);
  });
});

test('a tar that is cut between two files says so', async () => {
  const whole = await tarOf({ 'A.md': 'a', 'B.md': 'b' });
  const { report } = await importFolder({ 'notes.tar': whole.subarray(0, 1024) });
  expect(report).toMatchObject({ imported: 1, warnings: [saying('It is cut short')] });
});

import { describe, expect, test } from 'vitest';
import { importFolder, importZip, png, saying } from '../../support/files.js';

describe('Evernote’s HTML', () => {
  const note = (title, day, body) =>
    `<meta itemprop="title" content="${title}"><meta itemprop="created" content="202103${day}T050607Z"><meta itemprop="tag" content="t${title}"><h1 class="noteTitle html-note"><b>${title}</b></h1><en-note>${body}</en-note>`;
  const fileOf = (...notes) =>
    `<html><head><title>Evernote Export</title></head><body>${notes.join('<hr>')}<hr></body></html>`;
  const windows = (body) =>
    `<html><head><title>Evernote Export</title><meta name="exporter-version" content="Evernote Windows/273492"/></head><body>${body}</body></html>`;
  const details = (...rows) =>
    `<div><table bgcolor="#D4DDE5">${rows.map(([label, value]) => `<tr><td><b>${label}:</b></td><td>${value}</td></tr>`).join('')}</table></div>`;

  test('from version 10 has its dates, tags, source, attachments and links', async () => {
    const { notes, summary, report } = await importFolder({
      'Pie.html': `<meta itemprop="source-url" content="https://example.com/">${note('Pie', '04', '<a href="evernote:///view/1/s1/x/x/">Jam</a><div data-resource-hash="1"><div>a b.pdf</div></div>')}`,
      'Pie files/a b.pdf': '%PDF-',
      'Jam.html': note('Jam', '05', 'plums'),
    });
    expect(notes.Pie).toBe(
      '# Pie\n\n[Jam](Jam.md)[a b.pdf](@a%20b.pdf)\n\nSource: https://example.com/\n\n#tPie',
    );
    expect((await summary('Pie')).createdAt).toBe(Date.UTC(2021, 2, 4, 5, 6, 7));
    expect(report).toMatchObject({ imported: 2, warnings: [] });
  });

  test('from an older Mac has its dates and tags', async () => {
    const { summary } = await importFolder({
      'a.html':
        '<?xml version="1.0"?><html><head><meta name="exporter-version" content="Evernote Mac 7.14"/><meta name="keywords" content="garden, spring"/><meta name="created" content="2017-04-05 09:06:31 +0000"/><title>Plan</title></head><body>peas</body></html>',
    });
    expect(await summary('Plan')).toMatchObject({
      tags: ['garden', 'spring'],
      createdAt: Date.UTC(2017, 3, 5, 9, 6, 31),
    });
  });

  test('from an older Windows has each note, and keeps the details that it cannot read', async () => {
    const first = details(
      ['Created', '10/19/2014 4:20 PM'],
      ['Updated', '11/4/2014 11:26 AM'],
      ['Tags', 'a, b'],
    );
    const { notes, summary, report } = await importFolder({
      'All.html': windows(
        `<a name="1"/>\n<h1>One</h1>${first}<div>x<hr/>y <a href="All_files/f.mp4"><img src="All_files/i.png"></a></div>\n<hr>\n` +
          `<a name="2"/>\n<h1>Two</h1>${details(['Erstellt', '3/4/2014 10:00'])}<div>z</div>`,
      ),
      'All_files/f.mp4': 'film',
      'All_files/i.png': png(),
    });
    expect(notes).toEqual({
      One: '# One\n\nx\n\n---\n\ny ![](@i.png)[f.mp4](@f.mp4)\n\n#a #b',
      Two: '# Two\n\n**Erstellt:** 3/4/2014 10:00\n\nz',
    });
    expect((await summary('One')).updatedAt).toBe(new Date(2014, 10, 4, 11, 26).getTime());
    expect(report.warnings).toEqual([saying('note 2: Its date “3/4/2014 10:00”')]);
  });

  test('with many notes in a file gives each once, wherever it stands', async () => {
    const a = note('A', '01', '<a href="evernote:///view/1/s1/x/x/">B</a><img src="p.png">');
    const b = note('B', '02', 'body');
    const { notes, summary, host } = await importFolder({ 'All.html': fileOf(a, b) });
    expect(notes).toEqual({ A: '# A\n\n[B](B.md)\n\n#tA', B: '# B\n\nbody\n\n#tB' });
    expect((await summary('B')).createdAt).toBe(Date.UTC(2021, 2, 2, 5, 6, 7));

    const later = { 'Later.html': fileOf(note('C', '03', 'new'), b, a), 'p.png': png() };
    const again = await importFolder(later, host);
    expect(again.notes).toEqual({ ...notes, A: saying('![](@p.png)'), C: saying('new') });
  });
});

test('Keep’s HTML has titles, dates, checklists, labels, states and attachments', async () => {
  const page = (icons, body) =>
    `<?xml version="1.0" ?><html><head><title>T</title><style>.checked { text-decoration: line-through }</style></head>
<body><div class="note RED"><div class="heading"><div class="meta-icons">${icons}</div>\nApr 15, 2021, 7:07:43 PM</div>${body}</div></body></html>`;
  const item = (state, bullet, text) =>
    `<li class="listitem${state}"><span class="bullet">${bullet}</span>\n<span class="text">${text}</span></li>`;
  const { notes, summary, report, host, files } = await importZip({
    'Takeout/Keep/Shop.html': page(
      '<span class="pinned" title="Note pinned"></span>',
      `<div class="title">Shop</div><div class="content"><ul class="list">${item('', '&#9744;', 'milk')}${item(' checked', '&#9745;', 'jam')}</ul></div>
<div class="chips"><span class="chip label"><span class="label-name">Home</span></span></div>
<div class="attachments"><ul><li><img alt="" src="a.jpeg" /></li><li><a href="b.3gpp" class="audio"></a></li></ul></div>`,
    ),
    'Takeout/Keep/2021-04-15T19_07_43.html': page(
      '<span class="archived"></span>',
      '<div class="content">No title<br>here</div>',
    ),
    'Takeout/Keep/Gone.html': page(
      '<span class="trashed"></span>',
      '<div class="title">Gone</div>',
    ),
    'Takeout/Keep/a.jpg': Buffer.from('ffd8ff00', 'hex'),
    'Takeout/Keep/b.3gp': 'sound',
  });
  expect(notes).toEqual({
    Shop: '# Shop\n\n- [ ] milk\n- [x] jam\n\n![](@a.jpg)\n\n[b.3gp](@b.3gp)\n\n#Home',
    'Archive/No title': 'No title  \nhere',
  });
  expect(String(files['Archive/No title.md'])).not.toContain('filename');
  expect(await summary('Shop')).toMatchObject({
    isPinned: true,
    updatedAt: new Date(2021, 3, 15, 19, 7, 43).getTime(),
  });
  expect(await host.titles({ scope: 'trash' })).toEqual(['Gone']);
  expect(report).toMatchObject({ imported: 3, warnings: [] });
});

test('Evernote’s card has its file although it has an icon, and a lone “Updated” is the last edit', async () => {
  const { notes, summary } = await importFolder({
    'Card.html':
      '<meta itemprop="title" content="Card"><en-note><div data-resource-hash="a"><svg><use href="#icon"/></svg><div>a.pdf</div></div></en-note>',
    'Card files/a.pdf': '%PDF-1.4',
    'Old.html':
      '<meta name="exporter-version" content="Evernote Windows"><a name="1"/><h1>Old</h1><table bgcolor="#D4DDE5"><tr><td>Updated:</td><td>11/24/2014 11:26 AM</td></tr></table>x',
  });
  expect(notes.Card).toBe('# Card\n\n[a.pdf](@a.pdf)');
  expect((await summary('Old')).updatedAt).toBe(new Date(2014, 10, 24, 11, 26).getTime());
});

import { expect, test } from 'vitest';
import { readDocument, writeDocument } from '../../shared/richtext/fragment.js';
import { parseMarkdown } from '../../shared/richtext/markdown/index.js';
import { launch, MOD, see, seed } from '../support/app.js';
import { copy, readClipboard } from '../support/clipboard.js';
import { startHost } from '../support/host.js';

test('pages and Markdown paste in order and in one step, or plain when asked', async () => {
  const app = await launch();
  const blocks = app.editor.locator('> *');
  await app.write('Title\n');
  // All in one task, so the keys come before the parsers can have loaded.
  await app.editor.evaluate((editor) => {
    for (const [type, data] of [
      ['text/html', '<h2>Head</h2><p><b>one</b></p>'],
      ['text/html', '<i>two</i>'],
      ['text/plain', ' typed'],
    ]) {
      const clipboardData = new DataTransfer();
      clipboardData.setData(type, data);
      if (type === 'text/plain') document.execCommand('insertText', false, data);
      else editor.dispatchEvent(new ClipboardEvent('paste', { clipboardData, cancelable: true }));
    }
  });
  await see(blocks).toHaveText(['Title', 'Head', 'onetwo typed']);
  await see(app.editor.locator('h2, strong, em')).toHaveCount(3);
  await app.type(' on\n');
  const before = ['Title', 'Head', 'onetwo typed on'];

  await copy(app, { text: '- [x] a\n- [ ] b' });
  await app.press(`${MOD}+v`);
  await see(app.editor.getByRole('checkbox')).toHaveCount(2);
  await app.press(`${MOD}+z`);
  await see(blocks).toHaveText([...before, '']);
  for (const pastePlain of [() => app.press(`${MOD}+Shift+v`), () => app.clickMenu('pastePlain')]) {
    await pastePlain();
    await see(blocks).toHaveText([...before, '- [x] a', '- [ ] b']);
    await app.press(`${MOD}+z`);
  }
  await app.type('```\n');
  await app.press(`${MOD}+v`);
  await see(app.editor.locator('pre code')).toHaveText('- [x] a\n- [ ] b');

  await app.editor.locator('h2').evaluate((heading) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.setData(
      'text/html',
      '<style>.a{font-weight:bold}</style><img src="https://example.com/a.png"><span class=a>dropped</span>',
    );
    const { right, top } = heading.getBoundingClientRect();
    const at = { clientX: right - 5, clientY: top + 8 };
    heading.dispatchEvent(
      new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true, ...at }),
    );
  });
  await see(app.editor.locator('h2')).toHaveText('Heada.png dropped');
  await see(app.editor.locator('h2 strong')).toHaveText('dropped');
  await see(app.editor.locator('img[src]')).toHaveCount(0);
});

test('a copy shows well elsewhere, and pastes back exactly', async () => {
  const source = parseMarkdown(
    `# Plan\n\n**a**  \`b\` [c](./c.md)<br>\n\n<br>\n\n- [x] done\n  - [ ] ☐ open\n\n3. three\n\n| A | B |\n|---|--:|\n| 1 | 2 |\n\n> quote\n\n\`\`\`js\n\n  x\n\`\`\`\n\n![d](russet://file/${'a'.repeat(64)}/d.png) end`,
  );
  let id;
  const dataDir = await seed(async (host) => {
    id = await host.add('Plan');
    await host.edit(id, (body) => writeDocument(body.asRichText(), source));
  });
  const app = await launch({ dataDir, allowedErrors: /russet:\/\/file|404/ });
  await app.editor.getByText('Plan').click();
  await app.press(`${MOD}+a`, `${MOD}+x`);
  await see(app.editor).toHaveText('');
  const { html, text } = await readClipboard(app);
  expect(text).toContain('- [x] done\n  - [ ] ☐ open\n3. three\nA\tB\n1\t2');
  expect(html).toMatch(/☑ <\/span>done.*<th [^>]*border:1px/);
  await app.press(`${MOD}+v`);
  await see(app.editor).toContainText('end');
  await app.quit();
  const pasted = await startHost({ dataDir }).edit(id, (body) => readDocument(body.asRichText()));
  expect(pasted.toJSON()).toEqual(source.toJSON());
});

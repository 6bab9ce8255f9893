// Maths, callouts, footnotes, diagrams and wiki links, as they are shown and edited in a note.
import { expect, test } from 'vitest';
import { launch, MOD, request, see, seed } from '../support/app.js';
import { expectAccessible } from '../support/axe.js';
import { exportPdf } from '../support/pdf.js';
import { launchWithRealKeys } from '../support/real-keys.js';

const REPORT = String.raw`Pendulum

The period is $T = \sqrt{L}$ for small angles.[^small] See [[Error analysis]] and [[#Results]].

> [!warning]
> The clamp slips, by $\oops$.

${'```'}mermaid
flowchart LR
  Measure --> Fit
  click Fit "https://example.invalid/"
${'```'}

${'```'}mermaid
flowchart LR
  A -->
${'```'}

$$
\href{https://example.invalid/}{x} \includegraphics{https://example.invalid/a.png}
$$

## Results

[^small]: Under fifteen degrees.
`;

const seedNote = (text) =>
  seed((host) => host.actions.createNote({ text, format: 'markdown', folderId: null }));

async function firstNote(app) {
  const query = { scope: 'all', sort: 'created', search: '' };
  const { notes } = await request(app, 'listNotes', { query, offset: 0, limit: 9 });
  return notes.at(-1);
}

const markdownOf = async (app) =>
  request(app, 'readNote', { id: (await firstNote(app)).id, format: 'markdown' });

test('a note shows them without being changed, prints them, and can be followed and searched', async () => {
  const app = await launch({ dataDir: await seedNote(REPORT) });
  const { updatedAt } = await firstNote(app);
  const shown = (selector) => app.editor.locator(selector).filter({ visible: true });

  await see(shown('.katex')).toHaveCount(2);
  await see(shown('.callout-marker')).toHaveText('Warning');
  await see(shown('.diagram img')).toHaveJSProperty('complete', true);
  expect(await shown('.diagram img').evaluate((picture) => picture.decode())).toBeUndefined();
  await see(shown('.preview-error')).toHaveText([/Undefined control sequence/, /line 2/]);
  await see(shown('.preview-raw')).toHaveText([String.raw`$\oops$`, /A -->/]);
  await see(app.editor.locator('a, .katex img')).toHaveCount(0);
  for (const theme of ['light', 'dark']) {
    await app.setTheme(theme);
    await expectAccessible(app, theme);
  }

  // The formula at the cursor is printed as a formula too.
  await shown('.maths').first().click();
  await see(shown('.preview-open')).toHaveText(String.raw`$T = \sqrt{L}$`);
  const { pages } = await exportPdf(app);
  const printed = pages.flatMap(({ words }) => words.map(({ text }) => text)).join(' ');
  expect(printed).toMatch(/Warning The clamp.* Measure Fit .* 1\. Under fifteen/);
  expect(printed).not.toMatch(/sqrt|\[/);

  await app.press(`${MOD}+Home`, `${MOD}+f`);
  await app.type('small]');
  await see(shown('.find-current')).toHaveText('small]');
  await app.press('Escape');
  expect(await markdownOf(app)).toBe(REPORT);
  expect((await firstNote(app)).updatedAt).toBe(updatedAt);

  await app.editor.getByText('Pendulum').click();
  await shown('.footnote-reference').click();
  await app.type('!');
  await shown('.wiki-link').last().click();
  await expect.poll(() => app.page.evaluate(() => getSelection().focusNode.data)).toBe('Results');
  await app.type('?');
  await expect.poll(() => markdownOf(app)).toMatch(/## Results\?\n\n.*degrees\.!\n$/);

  await shown('.wiki-link').first().click();
  await see(app.selected).toHaveText('Error analysis');
  await app.page.getByRole('navigation', { name: 'Backlinks' }).getByText('Pendulum').click();
  await see(app.editor.locator('[data-note-link=live]')).toHaveText('Error analysis');
});

test('they are typed, passed through and edited with real keys, and load only then', async () => {
  const app = await launchWithRealKeys({ dataDir: await seedNote('Sums'), layout: 'us' });
  const requested = [];
  app.page.on('request', (each) => requested.push(each.url()));
  const open = app.editor.locator('.preview-open');
  const type = (text) => app.xdotool('type', '--', text);
  const press = (...keys) => app.xdotool('key', '--delay', '80', ...keys);
  await app.clickMenu('focusEditor');

  await press('ctrl+End', 'Return');
  await type('Tea is $5.');
  await see(app.editor).toContainText('$5.');
  expect(requested.filter((url) => /preview|typeset|diagram/.test(url))).toEqual([]);

  await type(" So $f'$ is");
  await see(app.editor.locator('.katex')).toBeVisible();
  await see(open).toHaveCount(0);
  await press('BackSpace', 'BackSpace', 'BackSpace', 'Left');
  await type('x');
  await see(open).toHaveText("$f'x$");
  await press('Right', 'Return');
  await type('$$');
  await press('Return');
  await type('a_1');
  await press('Return', 'Return');
  await type('/call');
  await press('Return');
  await type('Mind');
  await press('Return', 'Return');
  await type('/dia');
  await press('Return');
  await type('ed');
  await see(app.editor.getByRole('img', { name: /Finished/ })).toBeVisible();
  await press('Down');
  await type('End');
  await see(open).toHaveCount(0);

  // Up stops in each block, which then shows its source.
  await press('Up');
  await see(open).toContainText(['flowchart']);
  await press('ctrl+Home', 'Down', 'Down');
  await see(open).toContainText(['a_1']);
  expect(await markdownOf(app)).toBe(
    [
      'Sums',
      "Tea is $5. So $f'x$",
      '$$\na_1\n$$',
      '> [!note]\n> Mind',
      '```mermaid\nflowchart LR\n  Start --> Finished\n```',
      'End\n',
    ].join('\n\n'),
  );
  expect(requested.filter((url) => /^https?:/.test(url))).toEqual([]);
});

test('a note that ends in one opens with it drawn, and typing goes on after it', async () => {
  const app = await launch({ dataDir: await seedNote('Sums\n\nSo $x$') });
  await see(app.editor).toBeFocused();
  await see(app.editor.locator('.katex')).toBeVisible();
  await app.type(' it is');
  await expect.poll(() => markdownOf(app)).toBe('Sums\n\nSo $x$ it is\n');
});

test('beside a drawing, the cursor and deletion by words act as they do beside text', async () => {
  const note = ['Edges', 'first\n[[Foo]] second', '$x$ one', 'see $n$th', 'last'].join('\n\n');
  const app = await launchWithRealKeys({ dataDir: await seedNote(note), layout: 'us' });
  const press = (...keys) => app.xdotool('key', '--delay', '80', ...keys);
  await see(app.editor.locator('.katex')).toHaveCount(2);

  await app.editor.getByText('Edges').click();
  await press('Down', 'Down', 'End', 'Home', 'A');
  await expect.poll(() => markdownOf(app)).toContain('\nA[[Foo]]');
  const { x, y, height } = await app.editor.locator('.maths').first().boundingBox();
  await app.page.mouse.click(x - 4, y + height / 2);
  await press('B', 'Down', 'End', 'ctrl+BackSpace');
  await expect
    .poll(() => markdownOf(app))
    .toBe('Edges\n\nfirst\nA[[Foo]] second\n\nB$x$ one\n\nsee $n$\n\nlast\n');

  await press('ctrl+Home');
  await app.editor.getByText('see').click({ clickCount: 3, position: { x: 5, y: 10 } });
  await press('C');
  await expect.poll(() => markdownOf(app)).toContain(' one\n\nC\n\nlast\n');
});

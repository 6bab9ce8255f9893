import { HtmlRenderer, Parser } from 'commonmark';
import spec from 'commonmark-spec';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { splitFrontMatter } from '../../../shared/richtext/front-matter.js';
import { parseMarkdown } from '../../../shared/richtext/markdown/index.js';
import { startHost } from '../../support/host.js';
import { tempDir } from '../../support/temp.js';

const DIFFERENT = {
  'a no-break space at the start, which the reference renderer trims': [25],
  'newlines written as entities': [39],
  'a heading of two lines, which gets a <br>': [81, 82, 95],
  'two rules that read as empty front matter': [98],
  'a <del> tag, which becomes ~~': [168],
  'HTML left open, which is escaped': [173, 493],
  'emphasis of a whole link, which moves outside it': [433],
  'an escaped picture that has a definition': [592],
};

const examples = spec.tests.map(({ number, markdown }) => ({
  number,
  markdown: markdown.replaceAll('→', '\t'),
}));
const render = (markdown) => new HtmlRenderer().render(new Parser().parse(markdown));

test('the examples of the CommonMark spec render the same after import and export', async () => {
  const [host, from, to] = [startHost(), tempDir(), tempDir()];
  // A name with a date is always the title, so each example can be found again by its number.
  const paths = examples.map(({ number }) => join(from, `${number} 2024-01-28.md`));
  const exported = new Map();
  for (const [at, { markdown }] of examples.entries()) writeFileSync(paths[at], markdown);
  expect(await host.fileActions.importFiles({ paths })).toMatchObject({ skipped: [] });
  await host.fileActions.exportNotes({ path: to });
  for (const path of readdirSync(to))
    exported.set(
      Number.parseInt(path),
      splitFrontMatter(readFileSync(join(to, path), 'utf8')).body,
    );

  const different = examples
    .filter(({ number, markdown }) => render(exported.get(number)) !== render(markdown))
    .map(({ number }) => number);
  expect(different).toEqual(
    Object.values(DIFFERENT)
      .flat()
      .sort((a, b) => a - b),
  );
  expect(1 - different.length / examples.length).toBeGreaterThanOrEqual(0.95);
});

test('the quick parser reads them as micromark does', () => {
  for (const { markdown } of examples)
    expect(parseMarkdown(markdown).toJSON(), markdown).toEqual(
      parseMarkdown(markdown, { isThorough: true }).toJSON(),
    );
});

import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { launch, see, seed } from '../support/app.js';
import { eventually } from '../support/devices.js';
import { connectMcp } from '../support/mcp.js';

test('MCP and SQL follow the notes before, while and after the app runs', async () => {
  const dataDir = await seed(() => {});
  const texts = () =>
    execFileSync('sqlite3', ['-readonly', join(dataDir, 'russet.db'), 'SELECT text FROM notes'], {
      encoding: 'utf8',
    });
  const mcp = await connectMcp(dataDir);
  const id = await mcp.text('createNote', { text: '# Plan' });

  const app = await launch({ dataDir });
  await app.note('Plan').click();
  await mcp.text('appendToNote', { id, text: 'Asked' });
  await app.editor.getByText('Asked').click();
  await app.press('End');
  await app.type(' and typed');
  await see(app.editor).toContainText('Asked and typed');
  await eventually(texts).toBe('Plan\nAsked and typed\n');

  const [, read] = await Promise.all([app.quit(), mcp.text('readNote', { id })]);
  expect(read).toBe('# Plan\n\nAsked and typed\n');
  await mcp.text('appendToNote', { id, text: 'After' });
  expect(texts()).toBe('Plan\nAsked and typed\nAfter\n');
});

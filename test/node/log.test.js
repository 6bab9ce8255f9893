import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { describeError, openLog } from '../../node/log.js';
import { tempDir } from '../support/temp.js';

test('the log keeps two files, with the latest lines, and does not repeat itself', () => {
  const dir = tempDir();
  const log = openLog(join(dir, 'a.log'), 1000);
  for (let n = 0; n < 500; n += 1)
    for (let again = 0; again < 2; again += 1) log.write(`Event ${n}`);
  expect(readdirSync(dir).sort()).toEqual(['a.log', 'a.log.1']);
  expect(statSync(`${log.path}.1`).size).toBeLessThan(1100);
  expect(readFileSync(log.path, 'utf8')).toMatch(/Event 498\n\S+ Event 499\n$/);
});

test.each([
  new Error('secret'),
  new Error('a\n    at secret.md:1:2\nb'),
  Object.assign(new Error('secret'), { message: 'changed', code: 'a secret' }),
  'secret',
  { secret: 1 },
])('what an error says is left out: %#', (error) => {
  expect(describeError(error)).not.toContain('secret');
});

test('its kind and place are kept', () => {
  const error = Object.assign(new RangeError('x'), { code: 'ENOSPC' });
  expect(describeError(error)).toMatch(/^RangeError ENOSPC < log\.test\.js:\d+:\d+/);
});

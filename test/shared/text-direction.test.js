import { expect, test } from 'vitest';
import { detectDirection } from '../../shared/text-direction.js';

test.each([
  ['Hello שלום', 'ltr'],
  ['日記', 'ltr'],
  ['12. "שלום" hello', 'rtl'],
  ['🍎 مرحبا', 'rtl'],
  ['ދިވެހި', 'rtl'],
  ['\u{1e900}', 'rtl'],
  ['\u200fiPhone', 'rtl'],
  ['\u200eשלום', 'ltr'],
  ['١٢٣ + 4', undefined],
  ['', undefined],
])('the direction of %j is %s', (text, direction) => {
  expect(detectDirection(text)).toBe(direction);
});

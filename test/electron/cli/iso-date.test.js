import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isoDate } from '../../../electron/cli/iso-date.js';

test('any time is written as `toISOString` writes it', () => {
  fc.assert(
    fc.property(fc.date({ noInvalidDate: true }), (date) => {
      expect(isoDate(date.getTime())).toBe(date.toISOString());
    }),
    { numRuns: 1000 },
  );
});

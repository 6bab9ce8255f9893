import { expect, test } from 'vitest';
import { findAddresses } from '../../renderer/find-addresses.js';

test.each([
  ['see https://exampel.test/a, then ftp://b', ['https://exampel.test/a,', 'ftp://b']],
  ['(WWW.exampel.de)\nzoë@exampel.de', ['(WWW.exampel.de)', 'zoë@exampel.de']],
  ['exampel.org or exampel.fr/pth', ['exampel.org', 'exampel.fr/pth']],
  ['A missed space.Comes next, and/or @ noon, e.g. this: //', []],
])('the addresses in %j', (text, expected) => {
  expect(findAddresses(text).map(({ from, to }) => text.slice(from, to))).toEqual(expected);
});

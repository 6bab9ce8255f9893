import { describe, expect, test } from 'vitest';
import { parseDate, readDate } from '../../../electron/files/note-file/dates.js';

const local = (text) => new Date(text).getTime();

describe('a date', () => {
  test.each([
    '2019-03-04',
    '2019/3/4',
    '2019.03.04',
    '20190304',
    '[[2019-03-04]]',
    '2019-03-04 Monday',
    'March 4, 2019',
    '@March 4, 2019 → March 9, 2019',
    'Monday, the 4th of March 2019',
    '4-Mar-19',
    '04.03.2019',
    '4. 3. 2019',
    'Montag, 4. März 2019',
    'lundi 4 mars 2019',
    '4 de marzo de 2019',
    'segunda-feira, 4 de março de 2019',
    '4 марта 2019 г.',
    '4 marca 2019',
    '2019. március 4.',
    '2019年3月4日',
    '２０１９年３月４日（月）',
    '2019년 3월 4일',
  ])('%s is a local day', (text) => {
    expect(parseDate(text)).toBe(local('2019-03-04T00:00'));
  });

  test.each([
    'Monday, March 4th 2019, 9:05:00 pm',
    'Mar 4, 2019, 9:05:00\u202fPM',
    'March 4, 2019 at 9:05 p.m.',
    '9:05 PM, 4 March 2019',
    '2019-03-04T21:05',
    '2019-03-04 21.05',
    '2019-03-04_21-05-00',
    '201903042105',
    '4 mars 2019 à 21h05',
    '4. März 2019 um 21:05 Uhr',
    '2019年3月4日 下午9:05:00',
    '2019年3月4日 21時5分',
    '2019. 3. 4. 오후 9:05:00',
    'Mon Mar  4 21:05:00 2019',
  ])('%s is a local time', (text) => {
    expect(parseDate(text)).toBe(local('2019-03-04T21:05'));
  });

  test.each([
    '20210304T050607Z',
    '20210304T060607+0100',
    '2021-03-04T05:06:07.000000Z',
    '2021-03-04 05:06:07 +0000',
    '2021-03-04T10:36:07+05:30',
    '2021-03-04T06:06:07+01:00[Europe/Paris]',
    'Thu, 04 Mar 2021 05:06:07 GMT',
    'Thu Mar 04 2021 06:06:07 GMT+0100 (Central European Standard Time)',
    'Thu Mar 4 00:06:07 EST 2021',
    'March 4, 2021 12:06:07 AM (GMT-5)',
    '1614834367',
    '1614834367000',
    '1614834367000000',
  ])('%s is a moment', (text) => {
    expect(parseDate(text)).toBe(Date.UTC(2021, 2, 4, 5, 6, 7));
  });

  test('is read day-first or month-first where only one is possible, or the format says', () => {
    for (const text of ['25/03/2021', '03/25/2021', '3/25/21', '25-3-2021']) {
      expect(parseDate(text), text).toBe(local('2021-03-25T00:00'));
    }
    expect(parseDate('4/4/2021')).toBe(local('2021-04-04T00:00'));
    expect(parseDate('mar, 2 feb 2021')).toBe(local('2021-02-02T00:00'));
    expect(parseDate('03/04/2021', { order: 'day-first', isUtc: true })).toBe(Date.UTC(2021, 3, 3));
    expect(parseDate('03/04/2021', { order: 'month-first' })).toBe(local('2021-03-04T00:00'));
  });

  test('is read as Intl writes it in each common language, in every month', () => {
    for (const language of 'en en-GB de fr es pt it nl sv da fi pl cs ru uk tr zh ja'.split(' ')) {
      for (const dateStyle of ['full', 'medium']) {
        const format = new Intl.DateTimeFormat(language, { dateStyle, timeStyle: 'medium' });
        for (let month = 0; month < 12; month += 1) {
          const date = new Date(2021, month, 3, 17, 6, 7);
          expect(parseDate(format.format(date)), format.format(date)).toBe(date.getTime());
        }
      }
    }
  });

  test.each([
    ['03/04/2021', 'can be read in more than one way'],
    ['2021-02-30', 'cannot be read'],
    ['2021-03-04 25:00', 'cannot be read'],
    ['March 2021', 'cannot be read'],
    ['before March 4, 2021', 'cannot be read'],
    ['{{date}}', 'cannot be read'],
    ['2021', 'cannot be read'],
  ])('%s gives a warning', (text, problem) => {
    const warnings = [];
    expect(readDate(text, (message) => warnings.push(message))).toBeUndefined();
    expect(warnings).toEqual([`Its date “${text}” ${problem}, and was left out.`]);
  });

  test('that is absent gives no warning', () => {
    for (const value of [undefined, null, ' ']) {
      expect(readDate(value, expect.unreachable)).toBeUndefined();
    }
  });
});

test.each([
  '15 avr. 2021, 19 h 07 min 43 s',
  '15 Απρ 2021, 7:07:43 μ.μ.',
  '15\u200f/04\u200f/2021، 7:07:43 م',
  '١٥/٠٤/٢٠٢١ ١٩:٠٧:٤٣',
])('the time in %s is read', (text) => {
  expect(parseDate(text)).toBe(local('2021-04-15T19:07:43'));
});

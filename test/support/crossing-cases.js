// What two people do to one note, each before seeing the other's edit, and how it should end.
//
// A turn may put the caret at the `|` in `at`, and then press keys, click a menu item, tick an
// item, type, or run `russet write`. Its `sees` is that person's Markdown straight afterwards.
// The turns in `earlier` come first, and those in `later` last. Each of these is synced at once.
import { MOD } from './app.js';

const BULLET = `${MOD}+Shift+8`;
const CHECKLIST = `${MOD}+Shift+L`;
const UNDO = `${MOD}+z`;

/** A restructures, while B adds a word after "milk". The word should end up after "milk". */
const whileTyping = (name, before, a) => ({
  name,
  before,
  a,
  b: { at: 'milk|', type: ' ZEBRA', sees: before.replace('milk', 'milk ZEBRA') },
  expected: a.sees.replace('milk', 'milk ZEBRA'),
});

/** Both do the same thing, which should happen once. */
const bothDo = (name, before, turn) => ({ name, before, a: turn, b: turn, expected: turn.sees });

const table = (...rows) =>
  ['| Item | Shop |', '| --- | --- |', ...rows.map((row) => `| ${row} |`)].join('\n');

export const CROSSING_CASES = [
  whileTyping('bullet', 'milk', { at: 'milk|', press: [BULLET], sees: '- milk' }),
  whileTyping('checklist', 'milk', { at: 'milk|', press: [CHECKLIST], sees: '- [ ] milk' }),
  whileTyping('quote', 'milk', { at: 'milk|', press: [`${MOD}+Shift+9`], sees: '> milk' }),
  whileTyping('code block', 'milk', {
    at: 'milk|',
    press: [`${MOD}+Alt+c`],
    sees: '```\nmilk\n```',
  }),
  whileTyping('indent', '- bread\n- milk', {
    at: 'milk|',
    press: ['Tab'],
    sees: '- bread\n  - milk',
  }),
  whileTyping('outdent', '- bread\n  - milk', {
    at: 'milk|',
    press: ['Shift+Tab'],
    sees: '- bread\n- milk',
  }),
  whileTyping('join', 'bread,\n\nmilk', { at: '|milk', press: ['Backspace'], sees: 'bread,milk' }),
  {
    name: 'cut and paste',
    before: 'fresh milk\n\nbread',
    a: {
      at: '|fresh',
      press: ['Shift+End', `${MOD}+x`, 'Delete', 'End', 'Enter', `${MOD}+v`],
      sees: 'bread\n\nfresh milk',
    },
    b: { at: 'fresh |', type: 'ZEBRA ', sees: 'fresh ZEBRA milk\n\nbread' },
    expected: 'bread\n\nfresh ZEBRA milk',
  },
  whileTyping('cut and paste, with typing at the end of the line', 'milk\n\nbread', {
    at: '|milk',
    press: ['Shift+End', `${MOD}+x`, 'Delete', 'End', 'Enter', `${MOD}+v`],
    sees: 'bread\n\nmilk',
  }),
  whileTyping('another item leaves the list', '- bread\n- jam\n- milk', {
    at: 'jam|',
    press: [BULLET],
    sees: '- bread\n\njam\n\n- milk',
  }),
  whileTyping('Enter', 'bread,milk', { at: '|milk', press: ['Enter'], sees: 'bread,\n\nmilk' }),
  whileTyping('Shift+Enter', 'bread,milk', {
    at: '|milk',
    press: ['Shift+Enter'],
    sees: 'bread,  \nmilk',
  }),
  whileTyping('move an item', '- milk\n- bread\n- jam', {
    at: 'milk|',
    press: [`${MOD}+Alt+ArrowDown`],
    sees: '- bread\n- milk\n- jam',
  }),
  whileTyping('move a row', table('milk | dairy', 'bread | baker'), {
    at: 'milk|',
    menu: 'moveRowDown',
    sees: table('bread | baker', 'milk | dairy'),
  }),
  {
    name: 'ticked items to the bottom',
    before: '- [x] milk\n- [ ] bread\n- [ ] jam',
    a: { at: 'milk|', menu: 'sendTickedToBottom', sees: '- [ ] bread\n- [ ] jam\n- [x] milk' },
    b: { tick: 'bread', sees: '- [x] milk\n- [x] bread\n- [ ] jam' },
    expected: '- [x] bread\n- [ ] jam\n- [x] milk',
  },
  bothDo('both split at one place', 'bread,milk', {
    at: '|milk',
    press: ['Enter'],
    sees: 'bread,\n\nmilk',
  }),
  {
    name: 'both split, at different places',
    before: 'bread,milk,jam',
    a: { at: '|milk', press: ['Enter'], sees: 'bread,\n\nmilk,jam' },
    b: { at: '|jam', press: ['Enter'], sees: 'bread,milk,\n\njam' },
    // Of two copies of "jam", the one that was moved with more text stays.
    expected: 'bread,\n\nmilk,jam',
  },
  bothDo('both make a checklist', 'milk', { at: 'milk|', press: [CHECKLIST], sees: '- [ ] milk' }),
  {
    name: 'a resting caret',
    before: 'milk\n\nbread',
    a: { at: 'milk|', press: [CHECKLIST], sees: '- [ ] milk\n\nbread' },
    b: { at: 'milk|', sees: 'milk\n\nbread' },
    later: [{ who: 'b', type: ' ZEBRA' }],
    expected: '- [ ] milk ZEBRA\n\nbread',
  },
  {
    name: 'a caret that goes on typing',
    before: 'milk\n\nbread',
    a: { at: 'milk|', press: [CHECKLIST], sees: '- [ ] milk\n\nbread' },
    b: { at: 'milk|', type: ' ZEB', sees: 'milk ZEB\n\nbread' },
    later: [{ who: 'b', type: 'RA' }],
    expected: '- [ ] milk ZEBRA\n\nbread',
  },
  {
    name: 'undo a checklist after seeing typing in it',
    before: 'milk',
    earlier: [
      { who: 'a', at: 'milk|', press: [CHECKLIST], sees: '- [ ] milk' },
      { who: 'b', at: 'milk|', type: ' ZEBRA', sees: '- [ ] milk ZEBRA' },
    ],
    a: { press: [UNDO] },
    expected: 'milk ZEBRA',
  },
  {
    name: 'undo a new item after seeing typing in it',
    before: '- milk',
    earlier: [
      { who: 'a', at: 'milk|', press: ['Enter'], sees: '- milk\n-' },
      { who: 'b', at: 'milk|', press: ['ArrowDown'], type: 'ZEBRA', sees: '- milk\n- ZEBRA' },
    ],
    a: { press: [UNDO] },
    expected: '- milk\n- ZEBRA',
  },
  {
    name: 'undo a checklist during typing in it',
    before: 'milk',
    earlier: [{ who: 'a', at: 'milk|', press: [CHECKLIST], sees: '- [ ] milk' }],
    a: { press: [UNDO], sees: 'milk' },
    b: { at: 'milk|', type: ' ZEBRA', sees: '- [ ] milk ZEBRA' },
    expected: 'milk ZEBRA',
  },
  {
    name: 'russet write',
    before: 'milk',
    a: { write: '- milk', sees: '- milk' },
    b: { write: 'milk ZEBRA', sees: 'milk ZEBRA' },
    expected: '- milk ZEBRA',
  },
];

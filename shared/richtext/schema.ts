// y-prosemirror replaces a node whose type changes, and whatever someone else is typing in it
// goes too. So a heading is a paragraph with a level, and a checkbox is an item's attribute.
// A container takes any blocks in any order, so that concurrent edits cannot make it invalid.
import { Schema, type MarkSpec, type NodeSpec } from 'prosemirror-model';
import { isOpenableUrl } from './links.js';

/** The little that parse rules need of a DOM element. */
type Markup = {
  getAttribute: (name: string) => string | null;
  querySelector: (selector: string) => Markup | null;
};

const LEVELS = [1, 2, 3, 4, 5, 6];

function readChecked(item: Markup) {
  const stated = item.getAttribute('data-checked');
  if (stated) return stated === 'true';
  const box = item.querySelector(':scope > [type=checkbox], :scope > p > [type=checkbox]');
  return box && box.getAttribute('checked') !== null;
}

const nodes = {
  doc: { content: 'block+' },

  paragraph: {
    group: 'block',
    content: 'inline*',
    attrs: {
      /** 1 to 6 for a heading. */
      level: {
        default: null,
        validate(level: unknown) {
          if (level !== null && !LEVELS.includes(level as number))
            throw new RangeError('Bad level');
        },
      },
    },
    parseDOM: [{ tag: 'p' }, ...LEVELS.map((level) => ({ tag: `h${level}`, attrs: { level } }))],
    toDOM: ({ attrs }) => [attrs.level ? `h${String(attrs.level)}` : 'p', 0],
  },

  list: {
    group: 'block',
    content: 'list_item+',
    attrs: {
      /** The first number of a numbered list. */
      start: { default: null, validate: 'number|null' },
    },
    parseDOM: [
      { tag: 'ul' },
      {
        tag: 'ol',
        getAttrs(list: Markup) {
          const start = Number.parseInt(list.getAttribute('start') ?? '');
          return { start: Number.isSafeInteger(start) ? start : 1 };
        },
      },
    ],
    toDOM: ({ attrs }) =>
      attrs.start === null ? ['ul', 0] : ['ol', attrs.start === 1 ? {} : attrs, 0],
  },

  list_item: {
    content: 'block+',
    defining: true,
    attrs: {
      /** `null` for an item with no checkbox. */
      checked: { default: null, validate: 'boolean|null' },
    },
    parseDOM: [{ tag: 'li', getAttrs: (item: Markup) => ({ checked: readChecked(item) }) }],
    toDOM: ({ attrs }) => ['li', { 'data-checked': attrs.checked as boolean | null }, 0],
  },

  blockquote: {
    group: 'block',
    content: 'block+',
    defining: true,
    parseDOM: [{ tag: 'blockquote' }],
    toDOM: () => ['blockquote', 0],
  },

  code_block: {
    group: 'block',
    content: 'text*',
    marks: '',
    code: true,
    defining: true,
    attrs: { language: { default: null, validate: 'string|null' } },
    parseDOM: [
      {
        tag: 'pre',
        preserveWhitespace: 'full',
        getAttrs: (block: Markup) => ({ language: block.getAttribute('data-language') }),
      },
    ],
    toDOM: ({ attrs }) => [
      'pre',
      { 'data-language': attrs.language as string | null, spellcheck: 'false' },
      ['code', 0],
    ],
  },

  horizontal_rule: { group: 'block', parseDOM: [{ tag: 'hr' }], toDOM: () => ['hr'] },

  text: { group: 'inline' },

  hard_break: {
    group: 'inline',
    inline: true,
    selectable: false,
    linebreakReplacement: true,
    leafText: () => '\n',
    parseDOM: [{ tag: 'br' }],
    toDOM: () => ['br'],
  },
} satisfies Record<string, NodeSpec>;

const marks = {
  link: {
    attrs: { href: { validate: 'string' }, title: { default: null, validate: 'string|null' } },
    inclusive: false,
    parseDOM: [
      {
        tag: 'a[href]',
        getAttrs(link: Markup) {
          const href = link.getAttribute('href') ?? '';
          return isOpenableUrl(href) && { href, title: link.getAttribute('title') };
        },
      },
    ],
    toDOM({ attrs }) {
      const { href, title } = attrs as { href: string; title: string | null };
      return ['a', { href: isOpenableUrl(href) ? href : null, title }, 0];
    },
  },
  bold: {
    parseDOM: [
      { tag: 'strong' },
      { tag: 'b' },
      // Google Docs wraps all that is copied in a <b> that is styled not to be bold.
      { style: 'font-weight=normal', clearMark: (mark) => mark.type.name === 'bold' },
      { style: 'font-weight=400', clearMark: (mark) => mark.type.name === 'bold' },
      { style: 'font-weight', getAttrs: (weight) => /^(bold(er)?|[6-9]00)$/.test(weight) && null },
    ],
    toDOM: () => ['strong', 0],
  },
  italic: {
    parseDOM: [{ tag: 'em' }, { tag: 'i' }, { style: 'font-style=italic' }],
    toDOM: () => ['em', 0],
  },
  underline: { parseDOM: [{ tag: 'u' }], toDOM: () => ['u', 0] },
  strike: {
    parseDOM: [
      { tag: 's' },
      { tag: 'del' },
      { tag: 'strike' },
      { style: 'text-decoration=line-through' },
    ],
    toDOM: () => ['s', 0],
  },
  highlight: { parseDOM: [{ tag: 'mark' }], toDOM: () => ['mark', 0] },
  code: {
    code: true,
    parseDOM: [{ tag: 'code' }],
    toDOM: () => ['code', { spellcheck: 'false' }, 0],
  },
} satisfies Record<string, MarkSpec>;

export type MarkName = keyof typeof marks;

export const schema = new Schema<keyof typeof nodes, MarkName>({ nodes, marks });

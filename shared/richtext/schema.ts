// Yjs can change a node's type only by copying it, and an older Russet then loses what someone else
// is typing in it. So a heading is a paragraph with a level, and a checkbox is an item's attribute.
// A container takes any blocks in any order, so that concurrent edits cannot make it invalid.
import { Schema, type MarkSpec, type NodeSpec } from 'prosemirror-model';
import { validatedAttribute, isWidth, type Markup } from './attributes.js';
import { inlineNodes } from './inline-nodes.js';
import { isFollowableUrl } from './links.js';

const LEVELS = [1, 2, 3, 4, 5, 6];

/** An attribute that is `true` or unset. Unset is `null`, which y-prosemirror does not store. */
const flag = validatedAttribute(null, (value) => value === true);
const readFlag = (element: Markup, name: string) => element.getAttribute(name) !== null || null;

function readChecked(item: Markup) {
  const stated = item.getAttribute('data-checked');
  if (stated) return stated === 'true';
  const box = item.querySelector(':scope > [type=checkbox], :scope > p > [type=checkbox]');
  return box && box.getAttribute('checked') !== null;
}

const ALIGNMENTS = ['left', 'center', 'right'];

function readCell(cell: Markup) {
  const styled = /text-align:\s*(\w+)/.exec(cell.getAttribute('style') ?? '')?.[1];
  const align = styled ?? cell.getAttribute('align');
  const width = Number(cell.getAttribute('data-colwidth'));
  return {
    align: ALIGNMENTS.find((each) => each === align) ?? null,
    colwidth: isWidth(width) ? [width] : null,
  };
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
          if (level !== null && !LEVELS.includes(level as number)) {
            throw new RangeError('Bad level');
          }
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
      /** Its Markdown has blank lines between the items. It looks the same here. */
      loose: flag,
    },
    parseDOM: [
      { tag: 'ul', getAttrs: (list: Markup) => ({ loose: readFlag(list, 'data-loose') }) },
      {
        tag: 'ol',
        getAttrs(list: Markup) {
          const start = Number.parseInt(list.getAttribute('start') ?? '');
          return {
            start: Number.isSafeInteger(start) ? start : 1,
            loose: readFlag(list, 'data-loose'),
          };
        },
      },
    ],
    toDOM({ attrs }) {
      const { start, loose } = attrs as { start: number | null; loose: true | null };
      return [
        start === null ? 'ul' : 'ol',
        { start: start === 1 ? null : start, 'data-loose': loose },
        0,
      ];
    },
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

  table: {
    group: 'block',
    content: 'table_row+',
    tableRole: 'table',
    isolating: true,
    parseDOM: [{ tag: 'table' }],
    toDOM: () => ['table', ['tbody', 0]],
  },

  table_row: {
    content: 'table_cell+',
    tableRole: 'row',
    parseDOM: [{ tag: 'tr' }],
    toDOM: () => ['tr', 0],
  },

  // As in Markdown, the header is whichever row is first, so no cell ever changes its type.
  table_cell: {
    content: 'block+',
    tableRole: 'cell',
    isolating: true,
    attrs: {
      // prosemirror-tables reads these. Cells never merge: concurrent spans could overlap.
      colspan: validatedAttribute(1, () => false),
      rowspan: validatedAttribute(1, () => false),
      /** One width in pixels, in the array that prosemirror-tables expects. */
      colwidth: validatedAttribute(
        null,
        (all) => Array.isArray(all) && all.length === 1 && isWidth(all[0]),
      ),
      align: validatedAttribute(null, (align) => ALIGNMENTS.includes(align as string)),
    },
    parseDOM: ['td', 'th'].map((tag) => ({ tag, getAttrs: readCell })),
    toDOM({ attrs }) {
      const { align, colwidth } = attrs as { align: string | null; colwidth: number[] | null };
      return ['td', { align, 'data-colwidth': colwidth?.[0] }, 0];
    },
  },

  text: { group: 'inline' },

  hard_break: {
    group: 'inline',
    inline: true,
    selectable: false,
    linebreakReplacement: true,
    leafText: () => '\n',
    attrs: {
      /** In Markdown it is a bare newline, which some programs show as a space. */
      soft: flag,
      /** The names of the marks that Markdown carries across it, with spaces between. */
      within: { default: null, validate: 'string|null' },
    },
    parseDOM: [{ tag: 'br', getAttrs: (br: Markup) => ({ soft: readFlag(br, 'data-soft') }) }],
    toDOM: ({ attrs }) => ['br', { 'data-soft': attrs.soft as true | null }],
  },

  ...inlineNodes,
} satisfies Record<string, NodeSpec>;

const BOLD_WEIGHT = /^(bold(er)?|[6-9]00)$/;

// In a parse rule, `getAttrs` gives `false` for no match, and `null` for a match with no
// attributes.
const marks = {
  link: {
    attrs: { href: { validate: 'string' }, title: { default: null, validate: 'string|null' } },
    inclusive: false,
    parseDOM: [
      {
        tag: 'a[href]',
        getAttrs(link: Markup) {
          const href = link.getAttribute('href') ?? '';
          return isFollowableUrl(href) ? { href, title: link.getAttribute('title') } : false;
        },
      },
    ],
    toDOM({ attrs }) {
      const { href, title } = attrs as { href: string; title: string | null };
      return ['a', { href: isFollowableUrl(href) ? href : null, title }, 0];
    },
  },
  bold: {
    parseDOM: [
      { tag: 'strong' },
      { tag: 'b' },
      // Google Docs wraps all that is copied in a <b> that is styled not to be bold.
      { style: 'font-weight=normal', clearMark: (mark) => mark.type.name === 'bold' },
      { style: 'font-weight=400', clearMark: (mark) => mark.type.name === 'bold' },
      { style: 'font-weight', getAttrs: (weight) => (BOLD_WEIGHT.test(weight) ? null : false) },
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
  /** Invisible. It records how Markdown spelled the text, where that matters to other programs. */
  spelling: { attrs: { as: { validate: 'string' } }, inclusive: false, toDOM: () => ['span', 0] },
} satisfies Record<string, MarkSpec>;

export type MarkName = keyof typeof marks;

export const schema = new Schema<keyof typeof nodes, MarkName>({ nodes, marks });

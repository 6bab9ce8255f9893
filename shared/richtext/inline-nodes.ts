// The things that stand in a line of text. y-prosemirror stores no marks on them, so a picture's
// link is an attribute. Plain text, and so the index, shows each by its `label`, if it has one.
import type { NodeSpec } from 'prosemirror-model';
import { ID_PATTERN } from '../workspace/id.js';
import { parseFileUrl, fileUrl, HASH_PATTERN, noteIdFromUrl, noteUrl } from './addresses.js';
import { validatedAttribute, isWidth, patternAttribute, type Markup } from './attributes.js';

export type ImageAttrs = {
  hash: string;
  name: string;
  alt: string;
  title: string | null;
  /** In pixels, or `null` for the picture's natural width. */
  width: number | null;
  href: string | null;
};
export type FileAttrs = { hash: string; name: string; label: string };
/** The label is the note's title when it was linked. The editor shows the present one. */
export type NoteLinkAttrs = { noteId: string; label: string };

const INLINE = { group: 'inline', inline: true, atom: true, draggable: true };
const text = { default: '', validate: 'string' };
const optionalText = { default: null, validate: 'string|null' };

export const inlineNodes = {
  note_link: {
    ...INLINE,
    attrs: { noteId: patternAttribute(ID_PATTERN), label: text },
    leafText: ({ attrs }) => attrs.label as string,
    parseDOM: [
      {
        tag: 'a[data-note-link]',
        priority: 60,
        getAttrs(link: Markup) {
          const noteId = noteIdFromUrl(link.getAttribute('href') ?? '');
          return noteId ? { noteId, label: link.textContent ?? '' } : false;
        },
      },
    ],
    toDOM({ attrs }) {
      const { noteId, label } = attrs as NoteLinkAttrs;
      return ['a', { 'data-note-link': '', href: noteUrl(noteId) }, label];
    },
  },

  image: {
    ...INLINE,
    attrs: {
      hash: patternAttribute(HASH_PATTERN),
      name: text,
      alt: text,
      title: optionalText,
      width: validatedAttribute(null, (width) => Number.isInteger(width) && isWidth(width)),
      href: optionalText,
    },
    parseDOM: [
      {
        tag: 'img[src]',
        getAttrs(image: Markup) {
          const [alt, title, href] = ['alt', 'title', 'data-href'].map((name) =>
            image.getAttribute(name),
          );
          const file = parseFileUrl(
            image.getAttribute('data-src') ?? image.getAttribute('src') ?? '',
          );
          return file ? { ...file, alt: alt ?? '', title, href } : false;
        },
      },
    ],
    toDOM({ attrs }) {
      const { alt, title, width, href } = attrs as ImageAttrs;
      return ['img', { src: fileUrl(attrs as ImageAttrs), alt, title, width, 'data-href': href }];
    },
  },

  file: {
    ...INLINE,
    attrs: { hash: patternAttribute(HASH_PATTERN), name: text, label: text },
    leafText: ({ attrs }) => attrs.label as string,
    parseDOM: [
      {
        tag: 'a[data-file]',
        priority: 60,
        getAttrs(link: Markup) {
          const file = parseFileUrl(link.getAttribute('href') ?? '');
          return file ? { hash: file.hash, name: file.name, label: link.textContent ?? '' } : false;
        },
      },
    ],
    toDOM({ attrs }) {
      const { hash, name, label } = attrs as FileAttrs;
      return ['a', { 'data-file': '', href: fileUrl({ hash, name }) }, label];
    },
  },
} satisfies Record<string, NodeSpec>;

// Pictures, files and links to notes are Markdown's images and links, with russet:// addresses.
import type { Node } from 'prosemirror-model';
import { parseFileUrl, fileUrl, noteIdFromUrl, noteUrl } from '../addresses.js';
import type { FileAttrs, ImageAttrs, NoteLinkAttrs } from '../inline-nodes.js';
import { schema } from '../schema.js';
import { escapeText, toEntity, writeTarget } from './escape.js';

type Target = { url: string; title?: string | null };

export function readImage({ url, title }: Target, alt: string, href: string | null) {
  const file = parseFileUrl(url);
  return file && schema.node('image', { ...file, alt, title: title || null, href });
}

/** A link to a note that has a `#` keeps its own words, and so stays a link like any other. */
export function readLinkedAtom({ url }: Target, label: string) {
  const file = parseFileUrl(url);
  const noteId = noteIdFromUrl(url);
  if (file) return schema.node('file', { hash: file.hash, name: file.name, label });
  return noteId && !url.includes('#') ? schema.node('note_link', { noteId, label }) : undefined;
}

function writeLink(label: string, url: string, title: string | null = null) {
  const escaped = escapeText(label, () => true, 'atom').replaceAll('\n', toEntity);
  return `[${escaped}](${writeTarget(url, title)})`;
}

export function writeAtom({ type, attrs }: Node) {
  if (type === schema.nodes.note_link) {
    const { noteId, label } = attrs as NoteLinkAttrs;
    return writeLink(label, noteUrl(noteId));
  }
  if (type === schema.nodes.file) {
    const file = attrs as FileAttrs;
    return writeLink(file.label, fileUrl(file));
  }
  const image = attrs as ImageAttrs;
  const written = `!${writeLink(image.alt, fileUrl(image), image.title)}`;
  return image.href === null ? written : `[${written}](${writeTarget(image.href, null)})`;
}

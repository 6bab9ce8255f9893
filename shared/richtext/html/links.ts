import type { Element } from 'domhandler';
import { parseFileUrl, noteIdFromUrl, noteUrl } from '../addresses.js';
import { isFollowableUrl } from '../links.js';
import { schema } from '../schema.js';
import type { HtmlOptions } from './options.js';
import { extractText, findElement, lineIn } from './tree.js';

/** Google and Outlook send each link through a page of their own. */
const REDIRECT =
  /^https?:\/\/(?:(?:www\.)?google\.com\/url|[\w.]+\.safelinks\.protection\.outlook\.com\/)\?(?:[^#]*?&)??(?:q|url)=([^&#]+)/;

export function tryDecodeUri(text: string) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** An address as a browser would take it, less any redirect. */
export function cleanUrl(written: string) {
  const url = written.trim().replace(/[\t\n\r]/g, '');
  const target = REDIRECT.exec(url)?.[1];
  return (target ? tryDecodeUri(target) : url).replace(/^\/\//, 'https://');
}

/** There is no mark for an address that Russet would not follow. */
export function toLink(url: string, title?: string | null) {
  const href = url.replaceAll(' ', '%20');
  return isFollowableUrl(href)
    ? schema.marks.link.create({ href, title: title || null })
    : undefined;
}

/** A script, a file's own bytes or a place in the page: nothing that names another thing. */
const NO_ADDRESS = /^[\s\p{Cc}]*($|#|(javascript|vbscript|data|blob|about):)/iu;

/** As in Markdown, a link keeps an address of any scheme, though a click follows only some. */
export const toAnyLink = (url: string, title?: string | null) =>
  toLink(url, title) ??
  (NO_ADDRESS.test(url)
    ? undefined
    : schema.marks.link.create({ href: url, title: title || null }));

/** The mark for what an `<a>` holds, or the node that stands in its place. */
export function readLink(element: Element, { link }: HtmlOptions, hasMarks: boolean) {
  const { attribs } = element;
  if (attribs.href === undefined) return undefined;
  const label = () => lineIn(element);
  const written = cleanUrl(attribs.href);
  const url = link?.(written, label()) ?? written;
  if (typeof url !== 'string') {
    // A node can have no marks, so a link to a note in bold stays as words.
    const isMarkedNoteLink = hasMarks && url.type === schema.nodes.note_link;
    return isMarkedNoteLink ? toLink(noteUrl(url.attrs.noteId as string)) : url;
  }
  const noteId = attribs['data-note-link'] === undefined ? undefined : noteIdFromUrl(url);
  if (noteId) return schema.nodes.note_link.create({ noteId, label: label() });
  const file = parseFileUrl(url);
  if (file) return schema.nodes.file.create({ hash: file.hash, name: file.name, label: label() });
  return toAnyLink(url, attribs.title);
}

/** The mark for a link's address, if that leads out of the page and is not what its text says anyway. */
export function toOutsideLink({ name, attribs, children }: Element) {
  const url = cleanUrl(attribs.href ?? '');
  const isOutside = name === 'a' && /^[a-z][a-z\d+.-]+:/i.test(url);
  return isOutside && extractText(children).trim() !== url ? toAnyLink(url) : undefined;
}

/** Whether a link holds nothing that a note shows, as when it is only an icon. */
export const isEmptyLink = ({ children }: Element) =>
  !extractText(children).trim() &&
  !findElement(children, ({ name }) => /^(img|en-media)$/.test(name));

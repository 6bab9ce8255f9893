import type { Element } from 'domhandler';
import { parseFileUrl, noteIdFromUrl } from '../addresses.js';
import { isFollowableUrl } from '../links.js';
import { schema } from '../schema.js';
import type { HtmlOptions } from './options.js';
import { extractText } from './tree.js';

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

/** The mark for what an `<a>` holds, or the node that stands in its place. */
export function readLink({ attribs, children }: Element, { link }: HtmlOptions) {
  if (attribs.href === undefined) return undefined;
  const label = () => extractText(children).replace(/\s+/g, ' ').trim();
  const written = cleanUrl(attribs.href);
  const url = link?.(written, label()) ?? written;
  if (typeof url !== 'string') return url;
  const noteId = attribs['data-note-link'] === undefined ? undefined : noteIdFromUrl(url);
  if (noteId) return schema.nodes.note_link.create({ noteId, label: label() });
  const file = parseFileUrl(url);
  if (file) return schema.nodes.file.create({ hash: file.hash, name: file.name, label: label() });
  return toLink(url, attribs.title);
}

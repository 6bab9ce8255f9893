// A link as the Markdown writer gives it, with a `russet://` address, and the ways to respell it.
import type { NoteId } from '../../../../shared/notes/workspace.js';
import { encodeName, noteIdFromUrl, parseFileUrl } from '../../../../shared/richtext/addresses.js';
import { isPictureName, type NamedFile } from '../../../../shared/richtext/attached-files.js';
import { tryDecodeUri } from '../../../../shared/richtext/html/links.js';
import { parseWikiLink } from '../../../../shared/richtext/wiki-links.js';

/** A link as the writer gives it. If its label has brackets, the match starts after the label. */
export const WRITTEN_LINK =
  /(?:(!?)\[((?:\\.|[^\\[\]])*))?\]\((<[^<>]*>|(?:\\.|[^\s\\()])*)( "(?:\\.|[^"\\])*")?\)/g;
/** A wiki link's words are shown as they stand. */
const NOT_IN_WIKI_LABEL = /[[\]|*`<&]|==|~~|^_|^\s*$/;

export type WrittenLink = {
  isImage: boolean;
  /** With its escapes. It is `undefined` if it has brackets. */
  label: string | undefined;
  /** The destination and the title. */
  address: string;
  /** With its quotes, and the space before them. */
  title: string;
  target: NoteId | NamedFile | undefined;
  /** With its `#`. */
  fragment: string;
  width: number | null;
};

/** A link to a note ends in `#` if it keeps its own words. A file need not show that. */
export const withoutEmptyFragments = (markdown: string) =>
  markdown.replace(/(\]\(russet:\/\/note\/\w+)#(?=[) ])/g, '$1');

/** Of a link around a picture, it gives the link. */
export function parseWritten(written: string): WrittenLink | undefined {
  const match = [...written.matchAll(WRITTEN_LINK)].at(-1);
  if (!match) return undefined;
  const [, bang, label, destination = '', title = ''] = match;
  const url = destination.replace(/^<|>$/g, '').replace(/\\(?=[()])/g, '');
  const file = parseFileUrl(url);
  return {
    isImage: bang === '!',
    label,
    address: withoutEmptyFragments(`](${destination}${title})`),
    title,
    target: file
      ? { hash: file.hash, name: file.name }
      : (noteIdFromUrl(url) as NoteId | undefined),
    fragment: /#.*/.exec(url)?.[0] ?? '',
    width: file?.width ?? null,
  };
}

const startOf = ({ isImage, label }: WrittenLink) =>
  label === undefined ? '' : `${isImage ? '!' : ''}[${label}`;

export const asReference = (link: WrittenLink, definition: string) =>
  `${startOf(link)}][${definition}]`;

/**
 * @param path for an attachment, it may end in a fragment such as `#page=3`
 * @param needsEmptyFragment in Russet's own files, a link to a note needs a `#` to keep its own words
 */
export function asPathLink(link: WrittenLink, path: string, needsEmptyFragment: boolean) {
  const { target, fragment, width, title } = link;
  let destination = path;
  if (width) destination = `${path.replace(/#.*/, '')}#width=${width}`;
  if (typeof target === 'string') {
    const isLeftOut = fragment === '#' && !needsEmptyFragment;
    destination =
      path.replace(/#.*/, '') + (isLeftOut ? '' : fragment.replace(/[ ()]/g, encodeName));
  }
  return `${startOf(link)}](${destination}${title})`;
}

/**
 * Returns `undefined` if a wiki link cannot say the same.
 * @param model a wiki link to the same target
 */
export function asWikiLink(link: WrittenLink, model: string) {
  const { isImage, target, width, title } = link;
  const label = link.label?.replace(/\\(?=[!-/:-@[-`{-~])/g, '');
  if (label === undefined || title || (width && label)) return undefined;
  if (label && NOT_IN_WIKI_LABEL.test(label)) return undefined;
  const old = parseWikiLink(model.replace(/^!?\[\[|\]\]$/g, ''));
  const write = (place: string, alias: string) =>
    alias ? `[[${place}|${alias}]]` : `[[${place}]]`;

  if (isImage) return `!${write(old.place, width ? String(width) : label)}`;
  if (typeof target === 'object') {
    const isEmbed = model.startsWith('!') && !isPictureName(target.name);
    return (isEmbed ? '!' : '') + write(old.place, label === target.name ? '' : label);
  }
  const section = tryDecodeUri(link.fragment.slice(1));
  if (!label || /[[\]|]/.test(section)) return undefined;
  const place = section ? `${old.name}#${section}` : old.name;
  const shown = section ? place : old.title;
  return write(place, label === shown ? '' : label);
}

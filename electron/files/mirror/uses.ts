// What a file refers to. The mirror keeps this in memory for every file, so that it can tell at once
// which files a rename, a changed picture or a removal concerns.
import { tryDecodeUri } from '../../../shared/richtext/html/links.js';
import { ATTACHMENTS, nameKey } from '../note-file/layout.js';
import type { Base, LinkedFile } from './base.js';
import { namesIn, stemOf } from './disk.js';
import { replaceReferences } from './written-references.js';

const COPY = new RegExp(`${ATTACHMENTS}/([0-9a-f]{12})`, 'g');

/** With any `#`, which may start a heading or be part of the name. */
const WIKI_PLACE = /(?<=\[\[)[^[\]\n|]{1,200}/g;
/** A file's name, which may have spaces if it is in quotes. */
const FILE_NAME =
  /(?<=["/])[^"/\n]{1,200}(?=\.md")|(?<![^\s"'(/])[^\s"'()/]{1,200}(?=\.(?:md|html?)\b)/gi;

/**
 * Also finds names in what Russet does not read as a link: a query in a code block, a site generator's
 * tag, or the address of the page that a file becomes.
 */
function looseNamesIn(text: string) {
  const fileNames = /\.(md|htm)/i.test(text) ? text.match(FILE_NAME) : null;
  const places = text.match(WIKI_PLACE) ?? [];
  const wikiNames = places.map((place) => place.replace(/#.*/, ''));
  return [...places, ...wikiNames, ...(fileNames ?? [])].map((name) => name.trim());
}

/** How a file's or a directory's name is compared with a reference, which may leave out `.md`. */
export const stemKey = (path: string) => nameKey(stemOf(path));

export type Uses = {
  files: LinkedFile[];
  /** As in `Base`. */
  missing: string[];
  /** The `stemKey` of every file and directory that its references name. */
  mentions: string[];
  /** Of those, the files that someone has named in their own words, which Russet must not rename. */
  names: string[];
  /** The directories in `_attachments` that it may need. */
  copies: string[];
};

/** Returns `undefined` for a file that refers to nothing, as most do. */
export function usesOf({
  text,
  links,
  missing = [],
  isGenerated,
}: Omit<Base, 'state'>): Uses | undefined {
  const mentions = new Set<string>();
  const names = new Set<string>();
  replaceReferences(text, (reference, by) => {
    for (const name of namesIn(reference)) mentions.add(stemKey(name));
    if (by === 'name' || !isGenerated) names.add(stemKey(reference));
    return undefined;
  });
  for (const name of isGenerated ? [] : looseNamesIn(text)) names.add(stemKey(tryDecodeUri(name)));
  const files = Object.values(links).filter((target) => 'hash' in target);
  const copies = [
    ...[...text.matchAll(COPY)].map(([, directory = '']) => directory),
    ...files.map(({ hash }) => hash.slice(0, 12)),
  ];
  if (mentions.size + names.size + copies.length === 0) return undefined;
  return { files, missing, mentions: [...mentions], names: [...names], copies };
}

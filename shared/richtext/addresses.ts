// How Markdown and HTML name the things that live in Russet: notes and attachments.
import { ID_PATTERN } from '../workspace/id.js';

/** An attachment is known by the SHA-256 of its bytes. */
export const HASH_PATTERN = /^[0-9a-f]{64}$/;

export const noteUrl = (noteId: string) => `russet://note/${noteId}`;

/** The note that an address names, with or without a `#fragment`. */
export function noteIdFromUrl(url: string) {
  const id = /^russet:\/\/note\/([^#]*)/.exec(url)?.[1];
  return id !== undefined && ID_PATTERN.test(id) ? id : undefined;
}

export type FileAddress = { hash: string; name: string; width?: number | null };

const UNSAFE_IN_NAME = /[\p{Cc}\s"#%&()/<>?[\\\]^`|]/gu;
const FILE_URL = /^russet:\/\/file\/([0-9a-f]{64})\/([^?]*)(?:\?width=([1-9]\d{0,4}))?$/;

/** Escapes a file name for a URL's path, and so that Markdown takes the URL as it is. */
export const encodeName = (name: string) =>
  name.replace(UNSAFE_IN_NAME, (character) =>
    // `encodeURIComponent` leaves parentheses alone, and one could end a Markdown link.
    character === '(' || character === ')'
      ? `%${character.charCodeAt(0).toString(16)}`
      : encodeURIComponent(character),
  );

export const fileUrl = ({ hash, name, width }: FileAddress) =>
  `russet://file/${hash}/${encodeName(name)}${width ? `?width=${width}` : ''}`;

export function parseFileUrl(url: string): FileAddress | undefined {
  const parts = FILE_URL.exec(url);
  if (!parts) return undefined;
  const [, hash = '', name = '', width] = parts;
  try {
    return { hash, name: decodeURIComponent(name), width: width ? Number(width) : null };
  } catch {
    return undefined;
  }
}

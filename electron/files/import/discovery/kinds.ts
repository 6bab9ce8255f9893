// What a file is, by its content where its name is no guide.
import mime from 'mime';
import { splitExtension } from '../../../../shared/notes/file-names.js';
import { decodeText } from '../../note-file/decode.js';
import { isKeepNote } from '../formats/keep.js';
import { NOTE_BYTES } from './limits.js';
import type { Entry } from './tree.js';

export type Kind = 'markdown' | 'html' | 'text' | 'csv' | 'enex' | 'keep' | 'zip' | 'other';

const EXTENSIONS = {
  markdown: 'md markdown mdown mkd mkdn mdwn',
  html: 'html htm xhtml',
  text: 'txt text',
  csv: 'csv tsv tab',
  enex: 'enex',
  zip: 'zip bear2bk bearbk bearnote textpack',
} satisfies Partial<Record<Kind, string>>;
const KINDS = new Map(
  Object.entries(EXTENSIONS).flatMap(([kind, all]) =>
    all.split(' ').map((extension) => [`.${extension}`, kind as Kind]),
  ),
);

const PROLOGUE = String.raw`^\s*(?:<\?xml[^>]*>\s*)?(?:<!--(?:(?!-->)[^])*-->\s*)*`;
const ENEX = new RegExp(`${PROLOGUE}<(?:!DOCTYPE\\s+)?en-export`, 'i');
const HTML = new RegExp(`${PROLOGUE}(?:<!DOCTYPE\\s+html[^>]*>\\s*<|<html[\\s>])`, 'i');
const FRONT_MATTER = /^---\s*\n[\w-]+:[^]*\n---/;
const MARKDOWN = /^(#{1,6} \S|```|[-*] \[[ x]\] )|\]\([^\s)]+\)|\[\[.+\]\]/m;

/** `.5` in “Version 1.5” is none, and nor is the whole of a name such as `.plan`. */
export function partsOf(name: string) {
  const { stem, extension } = splitExtension(name);
  const isReal = KINDS.has(extension.toLowerCase()) || (stem && /[a-z]/i.test(extension));
  return isReal ? { stem, extension: extension.toLowerCase() } : { stem: name, extension: '' };
}

/** Enough of a decoding to know ASCII by, or `undefined` if it is no text. */
function glimpse(head: Buffer) {
  const text = head.toString('latin1');
  const isWide = /^(\xff\xfe|\xfe\xff|([^\0]\0){2}|(\0[^\0]){2})/.test(text);
  const narrow = (isWide ? text.replaceAll('\0', '') : text).replace(
    /^[\xef\xbb\xbf\xfe\xff]+/,
    '',
  );
  const isMarked = /^(\xff\xfe|\xfe\xff)/.test(text);
  return isMarked || !/[^\t-\r\x20-\xff]/.test(narrow) ? narrow.replace(/\r\n?/g, '\n') : undefined;
}

function isFromKeep(file: Entry) {
  try {
    return file.size <= NOTE_BYTES.markdown && isKeepNote(decodeText(file.read(), () => {}));
  } catch {
    return false;
  }
}

export function kindOf(file: Entry): Kind {
  const { extension } = partsOf(file.name);
  const [named, type] = [KINDS.get(extension), mime.getType(extension)];
  if (!named && !file.isChosen && /^(image|audio|video|font)\//.test(type ?? '')) return 'other';
  const head = file.head();
  // Many kinds of document are zips too.
  if (head.toString('latin1', 0, 4) === 'PK\x03\x04') {
    return named || !type || type === 'application/octet-stream' ? 'zip' : 'other';
  }
  const text = glimpse(head);
  if (text === undefined || text.startsWith('%PDF-')) return named ?? 'other';
  if (ENEX.test(text)) return 'enex';
  if (HTML.test(text)) return 'html';
  if (/^\s*\{/.test(text) && isFromKeep(file)) return 'keep';
  if (named) return named;
  if (!type && FRONT_MATTER.test(text)) return 'markdown';
  if (extension ? !file.isChosen || (type && !type.startsWith('text/')) : !text) return 'other';
  return !type && MARKDOWN.test(text) ? 'markdown' : 'text';
}

const SIGNATURES = Object.entries({
  png: /^\x89PNG/,
  jpg: /^\xff\xd8\xff/,
  gif: /^GIF8[79]a/,
  webp: /^RIFF.{4}WEBP/s,
  wav: /^RIFF.{4}WAVE/s,
  avif: /^.{4}ftypavi[fs]/s,
  heic: /^.{4}ftyp(hei|mif1)/s,
  m4a: /^.{4}ftypM4A/s,
  mov: /^.{4}ftypqt/s,
  mp4: /^.{4}ftyp/s,
  mp3: /^(ID3|\xff[\xfb\xf3\xf2])/,
  ogg: /^OggS/,
  flac: /^fLaC/,
  webm: /^.E\xdf\xa3/s,
  pdf: /^%PDF-/,
  svg: new RegExp(`${PROLOGUE}(<!DOCTYPE svg|<svg[\\s>])`),
});

/** The file's name, with the right extension added to media that lack it. */
export function mediaNameOf({ name, head }: Entry) {
  const start = head().toString('latin1');
  const [found] = SIGNATURES.find(([, signature]) => signature.test(start)) ?? [];
  const family = (extension: string) =>
    mime.getType(extension)?.replace(/^(image)\/.*|^(audio|video)\/.*/, '$1');
  return !found || family(found) === family(partsOf(name).extension) ? name : `${name}.${found}`;
}

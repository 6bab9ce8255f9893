// Turns the references in one note's file into attachments and links to other notes.
//
// A reference is a path, a wiki link's name or a URL. Its target is the file or note that it leads
// to. Storing a file is asynchronous and the parsers are not, so an attachment gets a provisional
// hash during parsing. `finish` then stores the files, and puts in their real hashes.
import mime from 'mime';
import { Fragment, type Node } from 'prosemirror-model';
import { messageOf } from '../../../shared/workspace/errors.js';
import { splitExtension } from '../../../shared/notes/file-names.js';
import { isPictureName } from '../../../shared/richtext/attached-files.js';
import type { NoteId } from '../../../shared/notes/workspace.js';
import { fileUrl, noteUrl } from '../../../shared/richtext/addresses.js';
import { tryDecodeUri } from '../../../shared/richtext/html/links.js';
import type { HtmlOptions } from '../../../shared/richtext/html/index.js';
import { schema } from '../../../shared/richtext/schema.js';
import { CannotStoreError, type Bytes } from '../../../shared/host/ports/blobs.js';
import { titleKey } from './titles.js';

/** A URL with a scheme or a host. One letter before a colon is a Windows drive, not a scheme. */
export const ABSOLUTE_URL = /^([a-z][a-z\d+.-]+:|\/\/)/i;
const NOT_A_FILE = /^(https?:|data:|russet:|\/\/)/i;
const DATA_URL_HEAD = /^data:([\w+.-]+\/[\w+.-]+)([^,]{0,100}),/i;
const WIDTH_FRAGMENT = /^#width=(\d{1,5})$/;
const PDF_OR_RECORDING = /\.(pdf|mp[34]|m4a|wav|ogg|mov|webm)$/i;

export type FileTarget = {
  kind: 'file';
  name: string;
  /** If this is left out, the name's extension decides. */
  isPicture?: boolean;
  /** Stores the file as a blob, and resolves to its hash. */
  store: () => Promise<string>;
};
/** A link whose text is the note's `name` shows the note's current title from then on. */
export type NoteTarget = { kind: 'note'; id: NoteId; name: string };

type Resolve = (reference: string, by: 'path' | 'name') => FileTarget | NoteTarget | undefined;

export type LinkerOptions = {
  /** What a decoded relative path leads to, or a name as in a wiki link. */
  resolve?: Resolve;
  /** What an address on the web stands for, if that is among the files too. */
  resolveUrl?: (url: string) => FileTarget | NoteTarget | undefined;
  /** The note that is being read. Without it, a link to one of its own headings stays as written. */
  self?: NoteTarget;
  addFile: (name: string, bytes: Bytes) => Promise<string>;
  warn: (message: string) => void;
};

type AttachOptions = {
  label?: string;
  width?: number | null;
  /** False gives a link to the file, even if it is a picture. */
  isShown?: boolean;
  title?: string | null;
  href?: string | null;
};

export type Linker = {
  resolve: Resolve;
  self?: NoteTarget;
  warn: LinkerOptions['warn'];
  /** The picture or file node for an attachment. Its hash is provisional until `finish`. */
  attach: (target: FileTarget, options?: AttachOptions) => Node;
  /** Reports a picture that was not found, unless it is on the web. */
  warnIfMissing: (url: string) => void;
  /** The options for the HTML parser. */
  html: HtmlOptions;
  /** For the Markdown parser: the `russet://` address for a URL, or the URL if it has no target. */
  address: (url: string, text: string, isImage: boolean) => string;
  /**
   * Like `address`, for a file that Russet wrote. There a link to a note keeps its own text only if
   * its URL has a `#`. Any other link shows the note's title.
   */
  ownAddress: (url: string, text: string, isImage: boolean) => string;
  /** Stores the attachments. One that cannot be read is replaced by its name, with a warning. */
  finish: (doc: Node) => Promise<Node>;
};

/** The document with each inline node outside code blocks replaced by what `change` gives. */
export function mapInline(parent: Node, change: (node: Node) => Node | Node[]): Node {
  if (parent.type.spec.code) return parent;
  const children = parent.children.flatMap((child) =>
    child.isInline ? change(child) : mapInline(child, change),
  );
  const isSame =
    children.length === parent.childCount &&
    children.every((child, at) => child === parent.child(at));
  return isSame ? parent : parent.copy(Fragment.fromArray(children));
}

export function createLinker({
  resolve = () => undefined,
  resolveUrl,
  self,
  addFile,
  warn,
}: LinkerOptions): Linker {
  const provisional = new Map<string, FileTarget>();

  function reserve(target: FileTarget) {
    const hash = String(provisional.size).padStart(64, '0');
    provisional.set(hash, target);
    return { hash, name: target.name };
  }

  function fromDataUrl(url: string): FileTarget | undefined {
    const [head, type = '', rest = ''] = DATA_URL_HEAD.exec(url) ?? [];
    if (!head) return undefined;
    const name = `${type.startsWith('image/') ? 'Picture' : 'File'}.${mime.getExtension(type) ?? 'bin'}`;
    const bytes = Buffer.from(
      tryDecodeUri(url.slice(head.length)),
      /;base64$/i.test(rest) ? 'base64' : 'utf8',
    );
    return { kind: 'file', name, store: () => addFile(name, [bytes]) };
  }

  function find(url: string) {
    if (url === '' || url.startsWith('#') || ABSOLUTE_URL.test(url)) {
      return { target: fromDataUrl(url) ?? resolveUrl?.(url), fragment: '' };
    }
    const [path = '', fragment = ''] = url.split(/(#.*)/);
    const withoutQuery = path.replace(/\?.*/, '');
    for (const spelling of new Set([tryDecodeUri(path), path, tryDecodeUri(withoutQuery)])) {
      const target = resolve(spelling, 'path');
      if (target) return { target, fragment };
    }
    // A `#` may be part of the file's name.
    return { target: fragment ? resolve(tryDecodeUri(url), 'path') : undefined, fragment: '' };
  }

  function warnIfMissing(url: string) {
    if (url === '' || NOT_A_FILE.test(url)) return;
    warn(`The picture ${tryDecodeUri(url)} is missing.`);
  }

  const isNamed = ({ name }: NoteTarget, text: string) =>
    [text, splitExtension(text).stem].some((each) => titleKey(each) === titleKey(name));

  function addressOf(url: string, isImage: boolean, showsTitle: (target: NoteTarget) => boolean) {
    const { target, fragment } = find(url);
    if (!target && isImage) warnIfMissing(url);
    if (target?.kind === 'file') {
      return fileUrl({
        ...reserve(target),
        width: Number(WIDTH_FRAGMENT.exec(fragment)?.[1]),
      });
    }
    if (!target || isImage) return url;
    if (fragment) return noteUrl(target.id) + fragment;
    return showsTitle(target) ? noteUrl(target.id) : `${noteUrl(target.id)}#`;
  }

  function attach(
    target: FileTarget,
    { label = '', width = 0, isShown = true, ...more }: AttachOptions = {},
  ) {
    return isShown && (target.isPicture ?? isPictureName(target.name))
      ? schema.node('image', { ...reserve(target), ...more, alt: label, width: width || null })
      : schema.node('file', { ...reserve(target), label: label.trim() || target.name });
  }

  const html: HtmlOptions = {
    warn,
    keepsEveryAddress: true,
    image({ src, alt, ...details }) {
      const { target } = find(src);
      if (target?.kind === 'file') {
        return attach(
          { ...target, isPicture: target.isPicture ?? true },
          { label: alt, ...details },
        );
      }
      warnIfMissing(src);
      return undefined;
    },
    link(href, text) {
      const { target, fragment } = find(href);
      if (target?.kind === 'file') {
        // Around a picture, the link is dropped and the picture stays.
        return text.trim() ? attach(target, { label: text, isShown: false }) : '';
      }
      if (!target) return undefined;
      return !fragment && isNamed(target, text)
        ? schema.node('note_link', { noteId: target.id, label: text.trim() })
        : noteUrl(target.id) + (fragment || '#');
    },
  };

  /** Maps each provisional hash in the document to its real one, or to `undefined` on a failure. */
  async function storeFilesIn(doc: Node) {
    const hashes = new Map<string, string | undefined>();
    doc.descendants(({ attrs }) => {
      const hash = attrs.hash as string;
      if (provisional.has(hash)) hashes.set(hash, undefined);
    });
    for (const [provisionalHash, target] of provisional) {
      if (!hashes.has(provisionalHash)) continue;
      try {
        hashes.set(provisionalHash, await target.store());
      } catch (error) {
        if (error instanceof CannotStoreError) throw error;
        warn(`The attachment ${target.name} was left out. ${messageOf(error)}`);
      }
    }
    return hashes;
  }

  return {
    resolve,
    self,
    warn,
    attach,
    warnIfMissing,
    html,
    address: (url, text, isImage) => addressOf(url, isImage, (target) => isNamed(target, text)),
    ownAddress: (url, _text, isImage) => addressOf(url, isImage, () => true),

    async finish(doc) {
      if (provisional.size === 0) return doc;
      const hashes = await storeFilesIn(doc);
      return mapInline(doc, (node) => {
        const provisionalHash = node.attrs.hash as string;
        if (!hashes.has(provisionalHash)) return node;
        const hash = hashes.get(provisionalHash);
        const name = node.attrs.name as string;
        if (!hash) {
          return schema.text((node.attrs.label as string | undefined) || name || 'Picture');
        }
        // Markdown embeds every kind of file with the syntax of a picture.
        const isEmbeddedFile =
          node.type === schema.nodes.image &&
          (provisional.get(provisionalHash)?.isPicture === false || PDF_OR_RECORDING.test(name));
        return isEmbeddedFile
          ? schema.node('file', { hash, name, label: (node.attrs.alt as string) || name })
          : node.type.create({ ...node.attrs, hash });
      });
    },
  };
}

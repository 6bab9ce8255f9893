import mime from 'mime';
import { Fragment, type Node } from 'prosemirror-model';
import { messageOf } from '../../../shared/workspace/errors.js';
import { isPictureName, splitExtension } from '../../../shared/notes/file-names.js';
import type { NoteId } from '../../../shared/notes/workspace.js';
import { fileUrl, noteUrl } from '../../../shared/richtext/addresses.js';
import { tryDecodeUri } from '../../../shared/richtext/html/links.js';
import type { HtmlOptions } from '../../../shared/richtext/html/index.js';
import { schema } from '../../../shared/richtext/schema.js';
import { CannotStoreError, type Bytes } from '../../../node/blobs.js';
import { essenceOf } from './titles.js';

/** `store` resolves to its hash. Without `isPicture`, its name decides. */
export type FileTarget = {
  kind: 'file';
  name: string;
  isPicture?: boolean;
  store: () => Promise<string>;
};
/** A link whose words are the note's `name` follows its title from then on. */
export type NoteTarget = { kind: 'note'; id: NoteId; name: string };

export type LinkerOptions = {
  /** What a decoded relative path leads to, or a name as in a wiki link. */
  resolve: (reference: string, by: 'path' | 'name') => FileTarget | NoteTarget | undefined;
  /** What an address on the web stands for, if that is among the files too. */
  resolveUrl?: (url: string) => FileTarget | NoteTarget | undefined;
  addFile: (name: string, bytes: Bytes) => Promise<string>;
  warn: (message: string) => void;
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

/**
 * Turns one note's references into attachments and links to notes. The parsers cannot wait, so an
 * attachment has a provisional hash until `finish` has stored it.
 */
export function createLinker({ resolve, resolveUrl, addFile, warn }: LinkerOptions) {
  const provisional = new Map<string, FileTarget>();

  function reserve(target: FileTarget) {
    const hash = String(provisional.size).padStart(64, '0');
    provisional.set(hash, target);
    return { hash, name: target.name };
  }

  function fromDataUrl(url: string): FileTarget | undefined {
    const [head, type = '', rest = ''] =
      /^data:([\w+.-]+\/[\w+.-]+)([^,]{0,100}),/i.exec(url) ?? [];
    if (!head) return undefined;
    const name = `${type.startsWith('image/') ? 'Picture' : 'File'}.${mime.getExtension(type) ?? 'bin'}`;
    const bytes = Buffer.from(
      tryDecodeUri(url.slice(head.length)),
      /;base64$/i.test(rest) ? 'base64' : 'utf8',
    );
    return { kind: 'file', name, store: () => addFile(name, [bytes]) };
  }

  function find(url: string) {
    if (/^([a-z][a-z\d+.-]+:|\/\/|#|$)/i.test(url)) {
      return { target: fromDataUrl(url) ?? resolveUrl?.(url), fragment: '' };
    }
    const [path = '', fragment = ''] = url.split(/(#.*)/);
    for (const each of new Set([
      tryDecodeUri(path),
      path,
      tryDecodeUri(path.replace(/\?.*/, '')),
    ])) {
      const target = resolve(each, 'path');
      if (target) return { target, fragment };
    }
    // A `#` may be part of the file's name.
    return { target: fragment ? resolve(tryDecodeUri(url), 'path') : undefined, fragment: '' };
  }

  function warnIfMissing(url: string) {
    if (!/^([a-z][a-z\d+.-]+:|\/\/|$)/i.test(url))
      warn(`The picture ${tryDecodeUri(url)} is missing.`);
  }

  const isNamed = ({ name }: NoteTarget, text: string) =>
    [text, splitExtension(text).stem].some((each) => essenceOf(each) === essenceOf(name));

  function addressOf(url: string, isImage: boolean, follows: (target: NoteTarget) => boolean) {
    const { target, fragment } = find(url);
    if (!target && isImage) warnIfMissing(url);
    if (target?.kind === 'file') {
      return fileUrl({
        ...reserve(target),
        width: Number(/^#width=(\d{1,5})$/.exec(fragment)?.[1]),
      });
    }
    return target && !isImage
      ? noteUrl(target.id) + (fragment || (follows(target) ? '' : '#'))
      : url;
  }

  /** The node for an attachment: a picture, if it is one and is to be shown, and else a file. */
  function attach(
    target: FileTarget,
    {
      label = '',
      width = 0,
      isShown = true,
      ...more
    }: {
      label?: string;
      width?: number | null;
      isShown?: boolean;
      title?: string | null;
      href?: string | null;
    } = {},
  ) {
    return isShown && (target.isPicture ?? isPictureName(target.name))
      ? schema.node('image', { ...reserve(target), ...more, alt: label, width: width || null })
      : schema.node('file', { ...reserve(target), label: label.trim() || target.name });
  }

  const html: HtmlOptions = {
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
        return text.trim() ? attach(target, { label: text, isShown: false }) : undefined;
      }
      if (!target) return undefined;
      return !fragment && isNamed(target, text)
        ? schema.node('note_link', { noteId: target.id, label: text.trim() })
        : noteUrl(target.id) + (fragment || '#');
    },
  };

  return {
    resolve,
    attach,
    warnIfMissing,
    /** For the HTML reader. */
    html,
    /** For the Markdown reader, in another program's file. */
    address: (url: string, text: string, isImage: boolean) =>
      addressOf(url, isImage, (target) => isNamed(target, text)),
    /** For one of Russet's, in which a link that keeps its own words always has a `#`. */
    ownAddress: (url: string, _text: string, isImage: boolean) =>
      addressOf(url, isImage, () => true),

    /** Stores the attachments. One that cannot be read leaves its name, and a warning. */
    async finish(doc: Node) {
      if (provisional.size === 0) return doc;
      const hashes = new Map<unknown, string | undefined>();
      doc.descendants(
        ({ attrs: { hash } }) =>
          void (provisional.has(hash as string) && hashes.set(hash, undefined)),
      );
      for (const [key, target] of provisional) {
        try {
          if (hashes.has(key)) hashes.set(key, await target.store());
        } catch (error) {
          if (error instanceof CannotStoreError) throw error;
          warn(`The attachment ${target.name} was left out. ${messageOf(error)}`);
        }
      }
      return mapInline(doc, (node) => {
        const [hash, name] = [hashes.get(node.attrs.hash), node.attrs.name as string];
        if (!hashes.has(node.attrs.hash)) return node;
        if (!hash) {
          return schema.text((node.attrs.label as string | undefined) || name || 'Picture');
        }
        // Markdown has one syntax for embedding anything.
        const isOtherKind =
          node.type === schema.nodes.image &&
          (provisional.get(node.attrs.hash as string)?.isPicture === false ||
            /\.(pdf|mp[34]|m4a|wav|ogg|mov|webm)$/i.test(name));
        return isOtherKind
          ? schema.node('file', { hash, name, label: (node.attrs.alt as string) || name })
          : node.type.create({ ...node.attrs, hash });
      });
    },
  };
}

export type Linker = ReturnType<typeof createLinker>;

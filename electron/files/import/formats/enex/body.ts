// A note's ENML, attachments and tasks as one document.
import { isTag, type Element } from 'domhandler';
import type { Node } from 'prosemirror-model';
import { isPictureName } from '../../../../../shared/richtext/attached-files.js';
import { describeTooLarge } from '../../../../../shared/notes/limits.js';
import { noteUrl } from '../../../../../shared/richtext/addresses.js';
import { parseHtml, extractText } from '../../../../../shared/richtext/html/index.js';
import { toAnyLink } from '../../../../../shared/richtext/html/links.js';
import { isOpenableUrl } from '../../../../../shared/richtext/links.js';
import { schema } from '../../../../../shared/richtext/schema.js';
import { createLinker } from '../../../note-file/linker.js';
import { withTitle } from '../../../note-file/titles.js';
import type { Collector } from '../../format-reader.js';
import { checklistOf, documentOf, paragraphOf, sourceLineOf } from '../blocks.js';
import type { Fields, Resource, Task } from './fields.js';
import { isNoteLink, type LinkedNote } from './links.js';
import { dayOf } from '../../../note-file/dates.js';

/** An `<en-media>` tag up to its `>` or `/>`. */
const MEDIA_TAG = /(<en-media\b(?:"[^"]*"|[^<>"])*?)\/?>/g;

export type BodyOptions = {
  findNote: (url: string, words: string) => LinkedNote | undefined;
  addFile: Collector['addFile'];
  warn: (message: string) => void;
};

function widthOf({ attribs }: Element) {
  const styled = /(?:^|;)\s*width\s*:\s*([^;]*)/i.exec(attribs.style ?? '')?.[1];
  const pixels = /^\d{1,4}(\.\d+)?(?=(px)?$)/.exec((styled ?? attribs.width ?? '').trim())?.[0];
  return Math.round(Number(pixels)) || null;
}

function nodeFor({ hash, name }: Resource, media?: Element) {
  if (!hash) return schema.text(name);
  if (!isPictureName(name)) return schema.node('file', { hash, name, label: name });
  const around = media?.parent && isTag(media.parent) ? media.parent.attribs.href : undefined;
  return schema.node('image', {
    hash,
    name,
    alt: media?.attribs.alt ?? '',
    width: media ? widthOf(media) : null,
    href: (around && (toAnyLink(around)?.attrs.href as string | undefined)) || null,
  });
}

const listOf = (tasks: readonly Task[]) =>
  checklistOf(
    tasks.map(({ title, isDone, due, zone }) => ({
      text: due ? `${title} (due ${dayOf(due, zone)})` : title,
      isChecked: isDone,
    })),
  );

/** The element as Evernote wrote it, with all that a tool needs to decrypt it. */
function encryptedXml({ attribs, children }: Element) {
  const escape = (text: string) => text.replace(/[<&"]/g, (each) => `&#${each.charCodeAt(0)};`);
  const pairs = Object.entries(attribs).map(([key, value]) => ` ${key}="${escape(value)}"`);
  return Buffer.from(`<en-crypt${pairs.join('')}>${escape(extractText(children))}</en-crypt>\n`);
}

export async function readBody(fields: Fields, { findNote, addFile, warn }: BodyOptions) {
  const { resources, tasks, source } = fields;
  const linker = createLinker({ addFile, warn });
  /** What the text has not shown so far. Whatever is left goes at the end of the note. */
  const unplaced = new Set<Resource | Task>([...resources, ...tasks]);
  // Every `<en-media>` tag is made self-closing. If one were left open, the text after it would be
  // parsed as its content.
  const markup = fields.markup.replace(MEDIA_TAG, '$1 />');
  const resolvedByHash = new Map<string, Resource>();

  /** Some programs change a file and leave its old hash in the text, so this matches by type. */
  function findUnmentioned(type: string) {
    const isMentioned = ({ md5 }: Resource) => md5 !== '' && markup.includes(md5);
    return resources.find((each) => unplaced.has(each) && each.type === type && !isMentioned(each));
  }

  function readMedia(media: Element) {
    const { hash = '', type = '' } = media.attribs;
    const resource =
      resources.find(({ md5 }) => md5 === hash.toLowerCase()) ??
      resolvedByHash.get(hash) ??
      findUnmentioned(type);
    if (!resource) {
      warn(`An attachment (${type || 'of no stated type'}) is not in the export.`);
      return [];
    }
    resolvedByHash.set(hash, resource);
    unplaced.delete(resource);
    return nodeFor(resource, media);
  }

  function readEncrypted(crypt: Element) {
    const name = 'Encrypted text.xml';
    warn(`Russet cannot read its encrypted text, which is attached as “${name}”.`);
    return linker.attach({ kind: 'file', name, store: () => addFile(name, [encryptedXml(crypt)]) });
  }

  /** The group's element holds only a notice for older versions of Evernote, not its tasks. */
  function readTaskGroup(style: string) {
    const id = /--en-id:\s*([\w-]+)/.exec(style)?.[1]?.toLowerCase();
    const own = tasks.filter((task) => task.group === id && unplaced.has(task));
    for (const task of own) unplaced.delete(task);
    return own.length > 0 ? listOf(own) : [];
  }

  function readLink(url: string, words: string): string | Node | undefined {
    if (!isNoteLink(url)) return linker.html.link?.(url, words);
    const note = findNote(url, words);
    if (!note) {
      if (!isOpenableUrl(url)) {
        warn(`The link “${words || url}” matches no one note in this import.`);
      }
      return undefined;
    }
    return words === note.title || words === url
      ? schema.node('note_link', { noteId: note.id, label: note.title })
      : `${noteUrl(note.id)}#`;
  }

  const parsed = parseHtml(markup, {
    ...linker.html,
    isXhtml: true,
    link: readLink,
    element(element) {
      if (element.name === 'en-media') return readMedia(element);
      if (element.name === 'en-crypt') return readEncrypted(element);
      const { style } = element.attribs;
      return style && /--en-task-group:\s*true/.test(style) ? readTaskGroup(style) : undefined;
    },
  });

  for (const { hash, name, isTooLarge } of resources) {
    if (!hash) warn(isTooLarge ? describeTooLarge(name) : `The attachment ${name} is empty.`);
  }
  const otherTasks = tasks.filter((task) => unplaced.has(task));
  const body = documentOf([
    ...documentOf(parsed.children).children,
    ...(otherTasks.length > 0 ? [listOf(otherTasks)] : []),
    ...resources.filter((each) => unplaced.has(each)).map((each) => paragraphOf(nodeFor(each))),
    ...(source ? [sourceLineOf(source)] : []),
  ]);
  return withTitle(await linker.finish(body), fields.title);
}

// What an export says of one note.
import { isTag, type Element, type ParentNode } from 'domhandler';
import { DomUtils, parseDocument } from 'htmlparser2';
import mime from 'mime';
import { splitExtension } from '../../../../../shared/notes/file-names.js';
import { isPictureName } from '../../../../../shared/richtext/attached-files.js';
import { unifyLines } from '../whole-file.js';
import type { Data, RawNote } from './split.js';

/** An attachment. `type` is its media type. */
export type Resource = Data & { type: string; name: string };

export type Task = {
  title: string;
  isDone: boolean;
  due?: number;
  /** The time zone of `due`. */
  zone: string;
  /** The id of the task group that shows it in the note's text. */
  group: string;
  /** Tasks are in the order of these strings. */
  weight: string;
};

/** A string field that is missing from the export is ''. */
export type Fields = {
  title: string;
  guid: string;
  /** These two are as written, for `parseTime`. */
  created: string;
  updated: string;
  tags: string[];
  /** The address that the note was clipped from. */
  source: string;
  /** The body, in ENML. */
  markup: string;
  resources: Resource[];
  tasks: Task[];
};

const TIME =
  /^(\d{4})-?(\d\d)-?(\d\d)(?:[T ](\d\d):?(\d\d):?(\d\d)(?:\.\d+)?(Z|[+-]\d\d:?\d\d)?)?$/;

const parseXml = (xml: string) => parseDocument(xml, { xmlMode: true });

const childrenOf = (parent: ParentNode | undefined, name: string) =>
  (parent?.children ?? []).filter((node): node is Element => isTag(node) && node.name === name);

const lineIn = (element?: Element) =>
  element ? DomUtils.textContent(element).replace(/\s+/g, ' ').trim() : '';

const field = (parent: ParentNode | undefined, name: string) => lineIn(childrenOf(parent, name)[0]);

/** Reads `20240131T235959Z`, with or without separators. A day that does not exist gives nothing. */
export function parseTime(text: string) {
  const [, year, month, day, hour = '00', minute = '00', second = '00', zone = 'Z'] =
    TIME.exec(text) ?? [];
  if (!year) return undefined;
  const time = Date.parse(`${year}-${month}-${day}T${hour}:${minute}:${second}${zone}`);
  const isReal = new Date(`${year}-${month}-${day}`).getUTCDate() === Number(day);
  return isReal && time ? time : undefined;
}

/** The body's markup, whether it came in CDATA, escaped or as it is. */
function markupIn(content: string) {
  let markup = unifyLines(content).trim();
  if (markup.startsWith('<![CDATA[')) {
    markup = markup.slice('<![CDATA['.length).replaceAll(']]><![CDATA[', '');
  } else if (!markup.startsWith('<')) {
    markup = DomUtils.textContent(parseXml(markup));
  }
  return markup.slice(Math.max(markup.indexOf('<en-note'), 0)).trim();
}

/** Russet knows a file's kind by its name, so a name that does not match the type gets an extension. */
function nameFor(written: string, type: string) {
  const known = type === 'image/jpg' ? 'jpg' : mime.getExtension(type);
  const extension = known && known !== 'bin' ? `.${known}` : '';
  const name = written.replace(/^.*[\\/]/, '');
  if (!name) return (isPictureName(extension) ? 'Picture' : 'File') + extension;
  const isExtensionWrong =
    isPictureName(name) !== isPictureName(extension) ||
    (extension === '.pdf' && mime.getType(name) === null);
  return isExtensionWrong || !splitExtension(name).extension ? name + extension : name;
}

function byWeight(a: Task, b: Task) {
  if (a.weight === b.weight) return 0;
  return a.weight < b.weight ? -1 : 1;
}

export function readFields({ xml, content, data }: RawNote): Fields {
  const note = parseXml(xml);
  const resources = childrenOf(note, 'resource').map((resource) => {
    const type = field(resource, 'mime').toLowerCase();
    const written = field(childrenOf(resource, 'resource-attributes')[0], 'file-name');
    const bytes = data[Number.parseInt(field(resource, 'data'))] ?? { md5: '' };
    return { ...bytes, type, name: nameFor(written, type) };
  });
  const tasks = childrenOf(note, 'task')
    .map((task) => ({
      title: field(task, 'title'),
      isDone: field(task, 'taskStatus') === 'completed',
      due: parseTime(field(task, 'dueDate')),
      zone: field(task, 'timeZone'),
      group: field(task, 'taskGroupNoteLevelID').toLowerCase(),
      weight: field(task, 'sortWeight'),
    }))
    .sort(byWeight);
  return {
    title: field(note, 'title'),
    guid: field(note, 'guid').toLowerCase(),
    created: field(note, 'created'),
    updated: field(note, 'updated'),
    tags: childrenOf(note, 'tag').map(lineIn),
    source: field(childrenOf(note, 'note-attributes')[0], 'source-url'),
    markup: markupIn(content),
    resources,
    tasks,
  };
}

/** What a note's id is derived from. Its notebook and its time of editing are left out. */
export const identityOf = ({ title, created, tags, source, markup, resources, tasks }: Fields) => [
  'evernote',
  markup,
  JSON.stringify([
    [title, parseTime(created), tags.toSorted(), source],
    resources.map(({ name, md5 }) => md5 + name).sort(),
    tasks.map((task) => [task.title, task.isDone, task.due]),
  ]),
];

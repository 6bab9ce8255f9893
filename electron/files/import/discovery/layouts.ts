// What the layouts of other programs' exports, and of Russet's, say of their files and directories.
import { type } from 'arktype';
import { messageOf } from '../../../../shared/workspace/errors.js';
import { decodeText } from '../../note-file/decode.js';
import { ATTACHMENTS, FOLDER_LIST, FolderList } from '../../note-file/layout.js';
import { notionIdOf, withoutNotionId } from '../pages/notion.js';
import type { Collector } from '../format-reader.js';
import { causeOf } from './disk.js';
import { kindOf, partsOf, type Kind } from './kinds.js';
import { NOTE_BYTES } from './limits.js';
import type { Pace } from './pace.js';
import { childOf, enter, fileAt, filesUnder, isEntry, type Directory, type Entry } from './tree.js';

export type Bundle = { name: string; info?: Entry; assets: Entry[] };

export type Layout = {
  /** Without the files that belong to an export's machinery. */
  kinds: Map<Entry, Kind>;
  /** By their text files. */
  bundles: Map<Entry, Bundle>;
  /** Files that are left out for another that says more. */
  twins: Map<Entry, Entry>;
  /** Directories that are folders even with no note, in order. */
  folders: Directory[];
};

export function readJson(file: Entry): unknown {
  if (file.size > NOTE_BYTES.markdown) throw new Error('It is too large.');
  return JSON.parse(decodeText(file.read(), () => {}));
}

function readFolderList(top: Directory, file: Entry, collector: Collector) {
  try {
    const list = FolderList(readJson(file));
    if (list instanceof type.errors) throw new Error(list.summary);
    return list.map(({ path, name, id, icon }) => {
      const directory = path.split('/').reduce((at, each) => enter(at, each), top);
      directory.folder = { name, id, icon };
      return directory;
    });
  } catch (error) {
    collector.warn(file.path, `Folders are named after their directories. ${messageOf(error)}`);
    return [];
  }
}

function textOfBundle(directory: Directory) {
  const [isNamed, hasInfo] = [
    /\.textbundle$/i.test(directory.name),
    childOf(directory, 'info.json'),
  ];
  const isBare = () => directory.files.length === 2 && !directory.parent;
  return typeof directory.folder !== 'object' && (isNamed || (hasInfo && isBare()))
    ? directory.files.find(({ name }) => /^text\.\w+$/i.test(name))
    : undefined;
}

/** Whether it holds the attachments of Russet's export, or of a page that a browser saved. */
function holdsAssets({ name, parent, folder }: Directory) {
  if (!parent || typeof folder !== 'string') return false;
  if (parent.name === ATTACHMENTS) return /^[\da-f]{12}$/.test(name);
  const page = /^(.+)[_ ]files$/.exec(name)?.[1];
  return page !== undefined && ['html', 'htm'].some((end) => childOf(parent, `${page}.${end}`));
}

export async function readLayout(tops: Iterable<Directory>, collector: Collector, pace: Pace) {
  const layout: Layout = { kinds: new Map(), bundles: new Map(), twins: new Map(), folders: [] };
  const { kinds } = layout;
  const drop = (directory: Directory | undefined, ...names: string[]) =>
    names.forEach((name) => kinds.delete((directory && fileAt(directory, name)) as Entry));

  function readBundle(directory: Directory, text: Entry) {
    const info = fileAt(directory, 'info.json');
    const assets = filesUnder(directory).filter((file) => file !== text && file !== info);
    for (const file of assets) kinds.set(file, 'other');
    kinds.set(text, /\.html?$/i.test(text.name) ? 'html' : 'markdown');
    layout.bundles.set(text, { name: directory.name.replace(/\.textbundle$/i, ''), info, assets });
    directory.folder = undefined;
    drop(directory.parent, 'tags.json', 'backup.json');
  }

  function tidyKeep(directory: Directory) {
    const notes = directory.files.filter((file) => kinds.get(file) === 'keep');
    if (notes.length === 0) return;
    for (const { name } of notes) drop(directory, `${partsOf(name).stem}.html`);
    drop(directory, 'Labels.txt', 'archive_browser.html');
    drop(directory.parent, 'archive_browser.html');
    // Keep's own directory is named in the account's language.
    const takeout = /^Takeout( \d+)?$/.test(directory.parent?.name ?? '') && directory.parent;
    if (takeout) takeout.folder = undefined;
    if (takeout || directory.name === 'Keep') directory.folder = undefined;
  }

  function tidyNotion(directory: Directory) {
    if (typeof directory.folder === 'string') {
      directory.folder = /^Export-[\da-f-]{36}(-Part-\d+)?$/.test(directory.name)
        ? undefined
        : withoutNotionId(directory.name);
    }
    for (const file of directory.files) {
      const isTable = kinds.get(file) === 'csv' && notionIdOf(file.name);
      const whole = isTable && fileAt(directory, `${partsOf(file.name).stem}_all.csv`);
      if (whole) layout.twins.set(file, whole);
      const isIndex =
        file.name === 'index.html' &&
        kinds.has(file) &&
        file.head().includes('<p>Workspace identifier: ');
      if (whole || isIndex) kinds.delete(file);
    }
  }

  /** Apple Notes gives a note with attachments a directory to itself. */
  function tidyAppleNotes(directory: Directory) {
    const { files, directories, name, folder } = directory;
    const isAlone = files.length === 1 && directories.length === 1 && typeof folder === 'string';
    if (isAlone && files[0]?.name === `${name}.md` && directories[0]?.name === 'Attachments') {
      directory.folder = undefined;
    }
  }

  async function visit(directory: Directory) {
    const text = textOfBundle(directory);
    if (text) return readBundle(directory, text);
    if (holdsAssets(directory)) {
      return filesUnder(directory).forEach((file) => kinds.set(file, 'other'));
    }
    const list = childOf(directory, FOLDER_LIST);
    if (list && isEntry(list)) {
      layout.folders = layout.folders.concat(readFolderList(directory, list, collector));
    }
    for (const file of directory.files) {
      await pace();
      try {
        if (file !== list) kinds.set(file, kindOf(file));
      } catch (error) {
        collector.skip(file.path, causeOf(error));
      }
    }
    tidyKeep(directory);
    tidyNotion(directory);
    tidyAppleNotes(directory);
    const isEmpty = directory.named.size === 0 && typeof directory.folder === 'string';
    if (isEmpty && !/^_?(attachments|assets|resources)$/i.test(directory.name)) {
      layout.folders.push(directory);
    }
    for (const each of directory.directories) await visit(each);
  }

  for (const top of tops) await visit(top);
  return layout;
}

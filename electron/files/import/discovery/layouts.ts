// Recognises how Russet and other programs lay out their exports. The layout tells which files are
// notes, and which directories become folders.
import { type } from 'arktype';
import { messageOf } from '../../../../shared/workspace/errors.js';
import { decodeText } from '../../note-file/decode.js';
import { ATTACHMENTS, FOLDER_LIST, FolderList } from '../../note-file/layout.js';
import { notionIdOf, withoutNotionId } from '../pages/notion.js';
import type { Collector } from '../format-reader.js';
import { causeOf } from './disk.js';
import { kindOf, splitFileName, type Kind } from './kinds.js';
import { NOTE_BYTES } from './limits.js';
import type { Pace } from '../../../../shared/workspace/scheduler.js';
import {
  childOf,
  ensureDirectory,
  fileAt,
  filesUnder,
  isTreeFile,
  type Directory,
  type TreeFile,
} from './tree.js';

export type Bundle = { name: string; info?: TreeFile; assets: TreeFile[] };

export type Layout = {
  /** Each file's kind. Files that only serve the export itself, such as its index, are left out. */
  kinds: Map<TreeFile, Kind>;
  /** Each TextBundle, by its text file. */
  bundles: Map<TreeFile, Bundle>;
  /**
   * Maps each file that is left out to the more complete file that is imported in its place, such
   * as Notion's `x.csv` to `x_all.csv`.
   */
  supersededBy: Map<TreeFile, TreeFile>;
  /** The directories that become folders even if they hold no note, in order. */
  folders: Directory[];
};

const NOTION_EXPORT_DIRECTORY = /^Export-[\da-f-]{36}(-Part-\d+)?$/;
const ATTACHMENT_DIRECTORY = /^_?(attachments|assets|resources)$/i;

export function readJson(file: TreeFile): unknown {
  if (file.size > NOTE_BYTES.markdown) throw new Error('It is too large.');
  return JSON.parse(decodeText(file.read(), () => {}));
}

function readFolderList(top: Directory, file: TreeFile, collector: Collector) {
  try {
    const list = FolderList(readJson(file));
    if (list instanceof type.errors) throw new Error(list.summary);
    return list.map(({ path, name, id, icon }) => {
      const directory = path.split('/').reduce((at, each) => ensureDirectory(at, each), top);
      directory.folder = { name, id, icon };
      return directory;
    });
  } catch (error) {
    collector.warn(file.path, `Folders are named after their directories. ${messageOf(error)}`);
    return [];
  }
}

/** The text file of a directory that is a TextBundle. */
function textOfBundle(directory: Directory) {
  // A folder that Russet exported is no bundle, whatever its name.
  if (typeof directory.folder === 'object') return undefined;
  const isNamed = /\.textbundle$/i.test(directory.name);
  const isZippedBundle =
    !directory.parent && directory.files.length === 2 && childOf(directory, 'info.json');
  if (!isNamed && !isZippedBundle) return undefined;
  return directory.files.find(({ name }) => /^text\.\w+$/i.test(name));
}

/** Whether it holds the attachments of Russet's export, or of a page that a browser saved. */
function holdsAssets({ name, parent, folder }: Directory) {
  if (!parent || typeof folder !== 'string') return false;
  if (parent.name === ATTACHMENTS) return /^[\da-f]{12}$/.test(name);
  const page = /^(.+)[_ ]files$/.exec(name)?.[1];
  return page !== undefined && ['html', 'htm'].some((end) => childOf(parent, `${page}.${end}`));
}

/** Gives each file its kind, and adjusts which directories become folders. */
export async function readLayout(tops: Iterable<Directory>, collector: Collector, pace: Pace) {
  const layout: Layout = {
    kinds: new Map(),
    bundles: new Map(),
    supersededBy: new Map(),
    folders: [],
  };
  const { kinds } = layout;

  function drop(directory: Directory | undefined, ...names: string[]) {
    for (const name of names) {
      const file = directory && fileAt(directory, name);
      if (file) kinds.delete(file);
    }
  }

  function readBundle(directory: Directory, text: TreeFile) {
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
    for (const { name } of notes) drop(directory, `${splitFileName(name).stem}.html`);
    drop(directory, 'Labels.txt', 'archive_browser.html');
    drop(directory.parent, 'archive_browser.html');
    // The name of Keep's directory depends on the account's language, so the directory is also
    // recognised by its parent, `Takeout`.
    const takeout = /^Takeout( \d+)?$/.test(directory.parent?.name ?? '') && directory.parent;
    if (takeout) takeout.folder = undefined;
    if (takeout || directory.name === 'Keep') directory.folder = undefined;
  }

  function tidyNotion(directory: Directory) {
    if (typeof directory.folder === 'string') {
      directory.folder = NOTION_EXPORT_DIRECTORY.test(directory.name)
        ? undefined
        : withoutNotionId(directory.name);
    }
    for (const file of directory.files) {
      const isTable = kinds.get(file) === 'csv' && notionIdOf(file.name);
      const whole = isTable && fileAt(directory, `${splitFileName(file.name).stem}_all.csv`);
      if (whole) layout.supersededBy.set(file, whole);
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
      for (const file of filesUnder(directory)) kinds.set(file, 'other');
      return;
    }
    const list = childOf(directory, FOLDER_LIST);
    if (list && isTreeFile(list)) {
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
    if (isEmpty && !ATTACHMENT_DIRECTORY.test(directory.name)) {
      layout.folders.push(directory);
    }
    for (const each of directory.directories) await visit(each);
  }

  for (const top of tops) await visit(top);
  return layout;
}

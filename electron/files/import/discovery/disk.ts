import {
  closeSync,
  constants,
  createReadStream,
  fstatSync,
  lstatSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  realpathSync,
  type Stats,
} from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { messageOf } from '../../../../shared/workspace/errors.js';
import type { Collector } from '../format-reader.js';
import type { Pace } from './pace.js';
import {
  addEntry,
  createDirectory,
  enter,
  giveName,
  HEAD_BYTES,
  isClutter,
  type Directory,
  type Entry,
} from './tree.js';

const NOT_A_FILE = 'It is a pipe, socket or device, and not a file.';
const CAUSES: Partial<Record<string, string>> = {
  ENOENT: 'There is no such file or folder.',
  ENOTDIR: 'There is no such file or folder.',
  EACCES: 'There is no permission to read it.',
  EPERM: 'There is no permission to read it.',
  ELOOP: 'It is a link that leads in a circle.',
};

export const causeOf = (error: unknown) =>
  CAUSES[(error as NodeJS.ErrnoException | undefined)?.code ?? ''] ?? messageOf(error);

export function readAt(descriptor: number, position: number, length: number) {
  const bytes = Buffer.allocUnsafe(length);
  return bytes.subarray(0, readSync(descriptor, bytes, 0, length, position));
}

/** Something else may have taken the file's place since it was listed. */
function openFile(path: string) {
  const descriptor = openSync(path, constants.O_NOFOLLOW | constants.O_NONBLOCK);
  if (fstatSync(descriptor).isFile()) return descriptor;
  closeSync(descriptor);
  throw new Error(NOT_A_FILE);
}

function withFile(path: string, read: (descriptor: number) => Buffer) {
  const descriptor = openFile(path);
  try {
    return read(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

const entryOf = (
  real: string,
  path: string,
  { size, birthtimeMs, mtimeMs }: Stats,
  directory: Directory,
): Entry => ({
  ...{ path, size, directory, name: basename(path).normalize(), modifiedAt: mtimeMs },
  // A copy is born after it was last changed.
  createdAt: Math.min(birthtimeMs || mtimeMs, mtimeMs),
  openDescriptor: () => openFile(real),
  open: () => createReadStream(real, { fd: openFile(real) }),
  read: () => withFile(real, (descriptor) => readFileSync(descriptor)),
  head: () => withFile(real, (descriptor) => readAt(descriptor, 0, HEAD_BYTES)),
});

/** Lists the chosen files and all that is in the chosen folders, each once. */
export async function listDisk(paths: readonly string[], collector: Collector, pace: Pace) {
  const root = createDirectory('');
  const seen = new Map<string, Entry | Directory>();
  const links: { real: string; path: string; directory: Directory }[] = [];
  const placeOf = (real: string) =>
    real
      .split(sep)
      .filter(Boolean)
      .reduce((parent, name) => enter(parent, name, false), root);

  function attempt<TResult>(path: string, step: () => TResult) {
    try {
      return step();
    } catch (error) {
      const isMisnamed = path.includes('\ufffd');
      return void collector.skip(path, isMisnamed ? 'Its name is not UTF-8.' : causeOf(error));
    }
  }

  async function visit(real: string, path: string, parent?: Directory) {
    await pace();
    const stats = seen.has(real) ? undefined : attempt(path, () => lstatSync(real));
    if (!stats) return;
    if (stats.isFile()) {
      const entry = entryOf(real, path, stats, parent ?? placeOf(dirname(real)));
      entry.isChosen = !parent;
      seen.set(real, addEntry(entry));
    } else if (stats.isDirectory()) {
      const directory = parent ? enter(parent, basename(real)) : placeOf(real);
      seen.set(real, directory);
      for (const name of attempt(path, () => readdirSync(real).sort()) ?? []) {
        if (!isClutter(name)) await visit(join(real, name), join(path, name), directory);
      }
    } else if (stats.isSymbolicLink() && parent) {
      links.push({ real, path, directory: parent });
    } else {
      collector.skip(path, NOT_A_FILE);
    }
  }

  const chosen = [...new Set(paths.map((path) => resolve(path)))].flatMap((path) => {
    const real = attempt(path, () => realpathSync.native(path));
    return real === undefined ? [] : { real, path };
  });
  // A folder comes before what is in it, which then keeps its place there.
  chosen.sort((a, b) => (a.real < b.real ? -1 : 1));
  for (const { real, path } of chosen) {
    if (chosen.length === 1 || !isClutter(basename(path))) await visit(real, path);
  }

  // A link is only another name for something that was chosen.
  for (const { real, path, directory } of links) {
    attempt(path, () => {
      const target = seen.get(realpathSync.native(real));
      if (!target) throw new Error('It is a link to something outside what was chosen.');
      giveName(directory, basename(real), target);
    });
  }
  return root;
}

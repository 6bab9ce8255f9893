import { randomUUID } from 'node:crypto';
import { closeSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { splitExtension } from '../../../../shared/notes/file-names.js';
import { messageOf } from '../../../../shared/workspace/errors.js';
import { notionIdOf } from '../pages/notion.js';
import type { Collector } from '../format-reader.js';
import { isScriptsLink } from '../formats/apple-notes/location.js';
import { createNameDecoder } from './entry-names.js';
import type { Count, Entry } from './entry.js';
import { isZip } from './kinds.js';
import { ARCHIVE, inMegabytes } from './limits.js';
import type { Pace } from '../../../../shared/workspace/scheduler.js';
import { gunzip, isGzip, isTar, listTar } from './tar.js';
import {
  addToTree,
  createDirectory,
  ensureDirectory,
  fileAt,
  giveName,
  isClutter,
  type ArchiveUsage,
  type Directory,
  type TreeFile,
} from './tree.js';
import { listZip } from './zip.js';

/** Notion and Google Takeout split a large export into archives that refer to each other's files. */
const PART = /(?<=Export-.*)-Part-\d+\.zip$|(?<=takeout-\w+)-\d{3}\.(zip|tgz|tar|tar\.gz)$/i;
const TAR_NAME = /\.(tar|tgz|gz|jex)$/i;
const SAMPLED_NOTES = 20;
const MAX_PATH_DEPTH = 100;

/** Which limit the archive has passed, as the start of a message. */
function describeExcess({ packed, bytes, entries }: ArchiveUsage) {
  if (entries > ARCHIVE.entries) {
    return `It holds more than ${ARCHIVE.entries.toLocaleString('en')} files`;
  }
  if (bytes > ARCHIVE.bytes) return `It unpacks to more than ${ARCHIVE.bytes / 2 ** 30} GB`;
  return bytes > ARCHIVE.freeBytes && bytes > packed * ARCHIVE.ratio
    ? `It unpacks to ${inMegabytes(bytes)} or more, over ${ARCHIVE.ratio} times its size`
    : undefined;
}

/** The start of an entry as UTF-8, or nothing if it is damaged. */
function startOf({ bytes, problem }: Entry) {
  try {
    return problem ? '' : bytes.head().toString();
  } catch {
    return '';
  }
}

const sampleTextOf = (entries: readonly Entry[]) =>
  entries
    .filter(({ name }) => /\.(md|txt|html?|json)$/i.test(name.toString()))
    .slice(0, SAMPLED_NOTES)
    .map((entry) => startOf(entry))
    // Text in another encoding has replacement characters before its last, which may be cut.
    .filter((text) => !text.slice(0, -1).includes('\ufffd'))
    .join('');

/** Opens archives as trees. Nothing is ever written under a name that an archive gives. */
export function createArchives(collector: Collector, pace: Pace) {
  const descriptors: number[] = [];
  /** The top directory of each archive. The parts of a split export share one. */
  const tops = new Map<string, Directory>();

  /** Copies bytes to a temporary file, as an archive cannot be read from a stream. */
  async function spool(chunks: AsyncIterable<Uint8Array>) {
    const path = join(tmpdir(), `russet-${randomUUID()}`);
    const descriptor = openSync(path, 'wx+', 0o600);
    descriptors.push(descriptor);
    // The file is unlinked while it is still open. The system then frees it when it is closed,
    // however the import ends.
    rmSync(path);
    for await (const chunk of chunks) {
      writeFileSync(descriptor, chunk);
      await pace();
    }
    return descriptor;
  }

  async function descriptorOf(file: TreeFile) {
    if (!file.openDescriptor) return spool(file.open());
    const descriptor = file.openDescriptor();
    descriptors.push(descriptor);
    return descriptor;
  }

  async function list(file: TreeFile, usage: ArchiveUsage) {
    const taken = { ...usage };
    const count: Count = async ({ bytes = 0, entries = 0 }) => {
      taken.bytes += bytes;
      taken.entries += entries;
      const excess = describeExcess(taken);
      if (excess) throw new Error(`${excess}, the limit for an archive. Unpack it first.`);
      await pace();
    };
    const warn = (message: string) => collector.warn(file.path, message);
    const head = file.head();
    const kind = !isZip(head) && (isTar(head) || TAR_NAME.test(file.name)) ? 'tar' : 'zip';

    async function listEntries() {
      if (kind === 'zip') return listZip(await descriptorOf(file), file.size, count);
      if (isGzip(head)) return listTar(await spool(gunzip(file.open(), count)), count, true, warn);
      return listTar(await descriptorOf(file), count, false, warn);
    }

    try {
      const entries = await listEntries();
      Object.assign(usage, taken);
      return entries;
    } catch (error) {
      const isSystemError = error instanceof Error && 'syscall' in error;
      if (isSystemError || describeExcess(taken)) throw error;
      throw new Error(`It is not a whole ${kind} archive. ${messageOf(error)}`, { cause: error });
    }
  }

  function topFor({ path, name, directory }: TreeFile, depth: number) {
    const key = `${depth} ${path.replace(PART, '')}`;
    const known = PART.test(name) ? tops.get(key) : undefined;
    const top = known ?? createDirectory(splitExtension(name).stem, { outer: directory });
    tops.set(key, top);
    return top;
  }

  return {
    /** Resolves to the archive's top directory. Throws an error that is fit for the report. */
    async open(file: TreeFile) {
      const depth = (file.archive?.depth ?? 0) + 1;
      if (depth > ARCHIVE.depth) {
        throw new Error(`Archives are nested more than ${ARCHIVE.depth} deep here, the limit.`);
      }
      const usage = file.archive?.usage ?? { packed: file.size, bytes: 0, entries: 0 };
      const entries = await list(file, usage);
      const decode = createNameDecoder(
        entries.map(({ name }) => name),
        () => sampleTextOf(entries),
        (message) => collector.warn(file.path, message),
      );
      const listed = entries
        .map((entry) => ({ entry, written: decode(entry.name).replaceAll('\\', '/') }))
        .sort((a, b) => (a.written < b.written ? -1 : 1));

      const top = topFor(file, depth);
      const archive = { depth, usage };
      const links: { path: string; name: string; directory: Directory; target: string }[] = [];
      for (const { entry, written } of listed) {
        await pace();
        const names = written.split('/').filter((name) => name && name !== '.');
        if (names.some(isClutter) || isScriptsLink(`/${written}`)) continue;
        const path = `${file.path}/${written}`;
        const isDirectory = entry.type === 'directory' || written.endsWith('/');
        const name = isDirectory ? undefined : names.pop()?.normalize();
        const skipReason =
          names.length > MAX_PATH_DEPTH
            ? `It lies more than ${MAX_PATH_DEPTH} folders deep.`
            : name && entry.problem;
        if (skipReason) {
          collector.skip(path, skipReason);
          continue;
        }
        const directory = names.reduce(
          (at, each) => (each === '..' ? at : ensureDirectory(at, each)),
          top,
        );
        if (!name) continue;
        const { type, size, modifiedAt, bytes } = entry;
        if (type === 'link') links.push({ path, name, directory, target: startOf(entry) });
        else addToTree({ path, name, directory, archive, size, modifiedAt, ...bytes });
      }

      // A symbolic link is only followed to a file in the same archive.
      for (const { path, name, directory, target } of links) {
        const found = fileAt(directory, target);
        if (found) giveName(directory, name, found);
        else collector.skip(path, 'It is a link, and not to a file in the archive.');
      }

      // A single directory that wraps everything does not become a folder.
      const [wrapper, other] = top.directories;
      if (wrapper && !other && top.files.length === 0 && !notionIdOf(wrapper.name)) {
        wrapper.folder = undefined;
      }
      return top;
    },
    close: () => descriptors.splice(0).forEach((descriptor) => closeSync(descriptor)),
  };
}

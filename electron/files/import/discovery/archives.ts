import { randomUUID } from 'node:crypto';
import { closeSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type yauzl from 'yauzl';
import { splitExtension } from '../../../../shared/notes/file-names.js';
import { notionIdOf } from '../pages/notion.js';
import type { Collector } from '../format-reader.js';
import { ARCHIVE, inMegabytes } from './limits.js';
import type { Pace } from '../../../../shared/workspace/scheduler.js';
import {
  addToTree,
  createDirectory,
  ensureDirectory,
  isClutter,
  type ArchiveUsage,
  type Directory,
  type TreeFile,
} from './tree.js';
import { bytesOf, describeDamage, nameOf, whyUnreadable, openZip } from './zip.js';

/** Notion and Google Takeout split a large export into archives that refer to each other's files. */
const PART = /(?<=Export-.*)-Part-\d+\.zip$|(?<=takeout-\w+)-\d{3}\.zip$/i;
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

/** Opens archives as trees. Nothing is ever written under a name that an archive gives. */
export function createArchives(collector: Collector, pace: Pace) {
  const descriptors: number[] = [];
  /** The top directory of each archive. The parts of a split export share one. */
  const tops = new Map<string, Directory>();

  async function descriptorOf(file: TreeFile) {
    if (file.openDescriptor) {
      const descriptor = file.openDescriptor();
      descriptors.push(descriptor);
      return descriptor;
    }
    // An archive inside another is copied out, as a zip cannot be read from a stream.
    const spool = join(tmpdir(), `russet-${randomUUID()}`);
    const descriptor = openSync(spool, 'wx+', 0o600);
    descriptors.push(descriptor);
    // The file is unlinked while it is still open. The system then frees it when it is closed,
    // however the import ends.
    rmSync(spool);
    for await (const chunk of file.open()) {
      writeFileSync(descriptor, chunk);
      await pace();
    }
    return descriptor;
  }

  async function list(descriptor: number, size: number, usage: ArchiveUsage) {
    const entries: yauzl.Entry[] = [];
    const taken = { ...usage };
    try {
      const zip = await openZip(descriptor, size);
      taken.entries += zip.entryCount;
      for await (const entry of zip.eachEntry()) {
        taken.bytes += entry.uncompressedSize;
        if (describeExcess(taken)) break;
        entries.push(entry);
        await pace();
      }
    } catch (error) {
      if (!describeExcess(taken)) throw new Error(describeDamage(error), { cause: error });
    }
    const excess = describeExcess(taken);
    if (excess) throw new Error(`${excess}, the limit for an archive. Unpack it first.`);
    Object.assign(usage, taken);
    return entries;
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
      const descriptor = await descriptorOf(file);
      const entries = await list(descriptor, file.size, usage);
      const listed = entries
        .map((entry) => ({ entry, written: nameOf(entry) }))
        .sort((a, b) => (a.written < b.written ? -1 : 1));

      const top = topFor(file, depth);
      const archive = { depth, usage };
      for (const { entry, written } of listed) {
        await pace();
        const names = written.split('/').filter((name) => name && name !== '.');
        if (names.some(isClutter)) continue;
        const path = `${file.path}/${written}`;
        const name = written.endsWith('/') ? undefined : names.pop()?.normalize();
        const skipReason =
          names.length > MAX_PATH_DEPTH
            ? `It lies more than ${MAX_PATH_DEPTH} folders deep.`
            : name && whyUnreadable(entry);
        if (skipReason) {
          collector.skip(path, skipReason);
          continue;
        }
        const directory = names.reduce(
          (at, each) => (each === '..' ? at : ensureDirectory(at, each)),
          top,
        );
        if (!name) continue;
        // Some programs write the earliest date that a zip can hold, to mean that they have none.
        const yearsSince1980 = entry.lastModFileDate >> 9;
        addToTree({
          path,
          name,
          directory,
          archive,
          size: entry.uncompressedSize,
          modifiedAt: yearsSince1980 > 0 ? entry.getLastModDate().getTime() : undefined,
          ...bytesOf(descriptor, entry),
        });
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

import { randomUUID } from 'node:crypto';
import { closeSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type yauzl from 'yauzl';
import { splitExtension } from '../../../../shared/notes/file-names.js';
import { notionIdOf } from '../pages/notion.js';
import type { Collector } from '../format-reader.js';
import { ARCHIVE, inMegabytes } from './limits.js';
import type { Pace } from './pace.js';
import {
  addEntry,
  createDirectory,
  enter,
  isClutter,
  type Allowance,
  type Directory,
  type Entry,
} from './tree.js';
import { bytesOf, describeDamage, nameOf, obstacleOf, openZip } from './zip.js';

/** Notion and Google Takeout split a large export into archives that refer to each other's files. */
const PART = /(?<=Export-.*)-Part-\d+\.zip$|(?<=takeout-\w+)-\d{3}\.zip$/i;
const MAX_PATH_DEPTH = 100;

function excessOf({ packed, bytes, entries }: Allowance) {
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
  const wholes = new Map<string, Directory>();

  async function descriptorOf(file: Entry) {
    const spool = file.openDescriptor ? undefined : join(tmpdir(), `russet-${randomUUID()}`);
    const descriptor = spool ? openSync(spool, 'wx+', 0o600) : (file.openDescriptor?.() as number);
    descriptors.push(descriptor);
    if (!spool) return descriptor;
    // With no name, it is gone once it is closed, however the import ends.
    rmSync(spool);
    for await (const chunk of file.open()) {
      writeFileSync(descriptor, chunk);
      await pace();
    }
    return descriptor;
  }

  async function list(descriptor: number, size: number, allowance: Allowance) {
    const entries: yauzl.Entry[] = [];
    const taken = { ...allowance };
    try {
      const zip = await openZip(descriptor, size);
      taken.entries += zip.entryCount;
      for await (const entry of zip.eachEntry()) {
        taken.bytes += entry.uncompressedSize;
        if (excessOf(taken)) break;
        entries.push(entry);
        await pace();
      }
    } catch (error) {
      if (!excessOf(taken)) throw new Error(describeDamage(error), { cause: error });
    }
    const excess = excessOf(taken);
    if (excess) throw new Error(`${excess}, the limit for an archive. Unpack it first.`);
    Object.assign(allowance, taken);
    return entries;
  }

  function topFor({ path, name, directory }: Entry, depth: number) {
    const key = `${depth} ${path.replace(PART, '')}`;
    const known = PART.test(name) ? wholes.get(key) : undefined;
    const top = known ?? createDirectory(splitExtension(name).stem, { outer: directory });
    wholes.set(key, top);
    return top;
  }

  return {
    /** Resolves to its top, or throws with the cause. */
    async open(file: Entry) {
      const depth = (file.archive?.depth ?? 0) + 1;
      if (depth > ARCHIVE.depth) {
        throw new Error(`Archives are nested more than ${ARCHIVE.depth} deep here, the limit.`);
      }
      const allowance = file.archive?.allowance ?? { packed: file.size, bytes: 0, entries: 0 };
      const descriptor = await descriptorOf(file);
      const listed = (await list(descriptor, file.size, allowance))
        .map((entry) => ({ entry, written: nameOf(entry) }))
        .sort((a, b) => (a.written < b.written ? -1 : 1));

      const [top, archive] = [topFor(file, depth), { depth, allowance }];
      for (const { entry, written } of listed) {
        await pace();
        const names = written.split('/').filter((name) => name && name !== '.');
        if (names.some(isClutter)) continue;
        const path = `${file.path}/${written}`;
        const name = written.endsWith('/') ? undefined : names.pop()?.normalize();
        const obstacle =
          names.length > MAX_PATH_DEPTH
            ? `It lies more than ${MAX_PATH_DEPTH} folders deep.`
            : name && obstacleOf(entry);
        if (obstacle) {
          collector.skip(path, obstacle);
          continue;
        }
        const directory = names.reduce((at, each) => (each === '..' ? at : enter(at, each)), top);
        if (!name) continue;
        addEntry({
          ...{ path, name, directory, archive, size: entry.uncompressedSize },
          // Some programs write the earliest date that a zip can hold.
          modifiedAt: entry.lastModFileDate >> 9 ? entry.getLastModDate().getTime() : undefined,
          ...bytesOf(descriptor, entry),
        });
      }

      const [wrapper, other] = top.directories;
      if (wrapper && !other && top.files.length === 0 && !notionIdOf(wrapper.name)) {
        wrapper.folder = undefined;
      }
      return top;
    },
    close: () => descriptors.splice(0).forEach((descriptor) => closeSync(descriptor)),
  };
}

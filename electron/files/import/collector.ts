// The reading side of an import. It does all that needs no database, and can run on another thread.
import { createHash } from 'node:crypto';
import { setImmediate as rest } from 'node:timers/promises';
import * as Y from 'yjs';
import { messageOf } from '../../../shared/workspace/errors.js';
import type { Skipped } from '../../../shared/notes/jobs.js';
import type { NoteId } from '../../../shared/notes/workspace.js';
import { createContentHandle, createId } from '../../../shared/workspace/index.js';
import { CannotStoreError, createBlobs } from '../../../node/blobs.js';
import { digestOf, type BodyDigest } from '../../../shared/host/body-text.js';
import { emptyDoc } from '../../../shared/workspace/yjs/updates.js';
import { writeContent, type NoteContent } from '../note-file/content.js';
import type { FoundFolder, FoundNote, Collector } from './format-reader.js';

const BATCH = { notes: 250, bytes: 2 * 1024 * 1024, ms: 500 };
const SLICE_MS = 20;

export type BuiltNote = Omit<FoundNote, 'content'> & {
  update: Uint8Array;
  digest: BodyDigest;
  /** Of its content. */
  fingerprint: string;
};

export type Batch = {
  notes: BuiltNote[];
  folders: (readonly FoundFolder[])[];
  skipped: Skipped[];
  warnings: string[];
  fraction: number;
};

export function hashOf(parts: readonly (string | Uint8Array)[]) {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest();
}

function build(content: NoteContent) {
  const fingerprint = hashOf([JSON.stringify(content)]);
  const ydoc = emptyDoc('note');
  // Two devices that import one file then make the same update, which merges into one text. Other
  // modes have random ids inside. Change the 1 if the same content ever comes to be written otherwise.
  if (content.mode === 'richtext') {
    ydoc.clientID = 16 + (hashOf(['1', fingerprint]).readUInt32BE() >>> 1);
  }
  const [seeded, body] = [Y.encodeStateVector(ydoc), createContentHandle(ydoc)];
  writeContent(body, content);
  return {
    // A copy, as a view would take its whole buffer along to another thread.
    update: Y.encodeStateAsUpdate(ydoc, seeded).slice(),
    digest: digestOf(body),
    fingerprint: fingerprint.toString('base64url', 0, 12),
  };
}

/** @param deliver resolves once there is room for another batch */
export function createCollector(
  dataDir: string,
  cancelled: AbortSignal,
  deliver: (batch: Batch) => Promise<void>,
) {
  const blobs = createBlobs(dataDir);
  const failure = new AbortController();
  const signal = AbortSignal.any([cancelled, failure.signal]);
  const asked = new Map<string, number>();
  const createBatch = (): Batch => ({
    notes: [],
    folders: [],
    skipped: [],
    warnings: [],
    fraction: 0,
  });
  let batch = createBatch();
  let [expected, read, bytes] = [0, 0, 0];
  let [sentAt, restedAt] = [performance.now(), performance.now()];

  async function flush() {
    const full = { ...batch, fraction: expected && Math.min(read / expected, 1) };
    [batch, bytes] = [createBatch(), 0];
    await deliver(full);
    sentAt = performance.now();
  }

  const collector: Collector = {
    signal,
    idFor(...parts) {
      const identity = hashOf(parts).toString('base64', 0, 18);
      const count = asked.get(identity) ?? 0;
      asked.set(identity, count + 1);
      return createId<NoteId>(hashOf([identity, String(count)]));
    },
    async note({ content, ...note }) {
      signal.throwIfAborted();
      try {
        const built = build(content);
        batch.notes.push({ ...note, ...built });
        bytes += built.update.length;
      } catch (error) {
        collector.skip(note.path, messageOf(error));
      }
      const now = performance.now();
      if (batch.notes.length >= BATCH.notes || bytes >= BATCH.bytes || now - sentAt > BATCH.ms) {
        await flush();
      }
      if (now - restedAt > SLICE_MS) restedAt = await rest().then(() => performance.now());
    },
    folder: (path) => void batch.folders.push(path),
    skip: (path, reason) => void batch.skipped.push({ path, reason }),
    warn: (path, message) => void batch.warnings.push(`${path}: ${message}`),
    async addFile(name, source) {
      try {
        return (await blobs.add(name, source)).hash;
      } catch (error) {
        // A note that came in without it would be skipped as a duplicate the next time.
        if (error instanceof CannotStoreError) failure.abort(error);
        throw error;
      }
    },
    expect: (more) => void (expected += more),
    advance: (more) => void (read += more),
  };
  return { collector, flush };
}

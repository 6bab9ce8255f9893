// The reading side of an import. It does all the work that needs no database, so it can run on
// another thread.
import { createHash } from 'node:crypto';
import * as Y from 'yjs';
import { messageOf } from '../../../shared/workspace/errors.js';
import type { Skipped } from '../../../shared/notes/jobs.js';
import type { NoteId } from '../../../shared/notes/workspace.js';
import { createContentHandle, createId } from '../../../shared/workspace/index.js';
import { createBlobs } from '../../../node/blobs.js';
import { CannotStoreError } from '../../../shared/host/ports/blobs.js';
import { digestOf, type BodyDigest } from '../../../shared/host/body-text.js';
import { emptyDoc } from '../../../shared/workspace/yjs/updates.js';
import { writeContent, type NoteContent } from '../note-file/content.js';
import { createTagger } from '../note-file/tags.js';
import type { FoundFolder, FoundNote, Collector } from './format-reader.js';
import { nodeTimers } from '../../../node/timers.js';
import { createScheduler } from '../../../shared/workspace/scheduler.js';

const BATCH = { notes: 250, bytes: 2 * 1024 * 1024, ms: 500 };
const SLICE_MS = 20;

export type BuiltNote = Omit<FoundNote, 'content' | 'tags'> & {
  update: Uint8Array;
  digest: BodyDigest;
  /** A hash of its content. */
  fingerprint: string;
  /** A page's Yjs snapshot, which later tells whether its note has been edited. */
  snapshot: Uint8Array | null;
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

const identityOf = (parts: readonly (string | Uint8Array)[]) =>
  hashOf(parts).toString('base64', 0, 18);
const nthId = (identity: string, count: number) =>
  createId<NoteId>(hashOf([identity, String(count)]));

/** What a collector's `idFor` gives when it is first asked. */
export const firstIdFor = (...parts: (string | Uint8Array)[]) => nthId(identityOf(parts), 0);

function build(content: NoteContent, isPage: boolean) {
  const fingerprint = hashOf([JSON.stringify(content)]);
  const ydoc = emptyDoc('note');
  // With a client id derived from the content, two devices that import the same file make the same
  // update, so the text is not doubled when they sync. This is done only for rich text, because the
  // updates of the other modes contain random ids.
  // Change the '1' if `writeContent` ever makes a different update from the same content.
  if (content.mode === 'richtext') {
    ydoc.clientID = 16 + (hashOf(['1', fingerprint]).readUInt32BE() >>> 1);
  }
  const seeded = Y.encodeStateVector(ydoc);
  const body = createContentHandle(ydoc);
  writeContent(body, content);
  return {
    // `slice` makes a copy. Posting a view to another thread would send the whole buffer behind it.
    update: Y.encodeStateAsUpdate(ydoc, seeded).slice(),
    digest: digestOf(body),
    fingerprint: fingerprint.toString('base64url', 0, 12),
    snapshot: isPage ? Y.encodeSnapshot(Y.snapshot(ydoc)).slice() : null,
  };
}

/** @param deliver resolves once there is room for another batch */
export function createCollector(
  dataDir: string,
  cancelled: AbortSignal,
  deliver: (batch: Batch) => Promise<void>,
  chooseIds: Collector['chooseIds'],
) {
  const blobs = createBlobs(dataDir);
  const failure = new AbortController();
  const signal = AbortSignal.any([cancelled, failure.signal]);
  // An import reads on its own thread, which has no access to the host's scheduler.
  const scheduler = createScheduler(nodeTimers);
  const pace = scheduler.createPace({ signal, sliceMs: SLICE_MS });
  const timesAsked = new Map<string, number>();
  const addTags = createTagger();
  const createBatch = (): Batch => ({
    notes: [],
    folders: [],
    skipped: [],
    warnings: [],
    fraction: 0,
  });
  let batch = createBatch();
  let expectedBytes = 0;
  let readBytes = 0;
  let batchBytes = 0;
  let sentAt = scheduler.now();

  async function flush() {
    const fraction = expectedBytes === 0 ? 0 : Math.min(readBytes / expectedBytes, 1);
    const full = { ...batch, fraction };
    batch = createBatch();
    batchBytes = 0;
    await deliver(full);
    sentAt = scheduler.now();
  }

  const collector: Collector = {
    signal,
    pace,
    chooseIds,
    idFor(...parts) {
      const identity = identityOf(parts);
      const count = timesAsked.get(identity) ?? 0;
      timesAsked.set(identity, count + 1);
      return nthId(identity, count);
    },
    async note({ content, tags = [], ...note }) {
      signal.throwIfAborted();
      try {
        const tagged = addTags(content, tags, (message) => collector.warn(note.path, message));
        const built = build(tagged, note.page !== undefined);
        batch.notes.push({ ...note, ...built });
        batchBytes += built.update.length;
      } catch (error) {
        collector.skip(note.path, messageOf(error));
      }
      const isFull = batch.notes.length >= BATCH.notes || batchBytes >= BATCH.bytes;
      if (isFull || scheduler.now() - sentAt > BATCH.ms) await flush();
      await pace();
    },
    folder(path) {
      batch.folders.push(path);
    },
    skip(path, reason) {
      batch.skipped.push({ path, reason });
    },
    warn(path, message) {
      batch.warnings.push(`${path}: ${message}`);
    },
    async addFile(name, source) {
      try {
        return (await blobs.add(name, source)).hash;
      } catch (error) {
        // Stop the import: a note stored without its file would be skipped as a duplicate next time.
        if (error instanceof CannotStoreError) failure.abort(error);
        throw error;
      }
    },
    expect(bytes) {
      expectedBytes += bytes;
    },
    advance(bytes) {
      readBytes += bytes;
    },
  };
  return { collector, flush };
}

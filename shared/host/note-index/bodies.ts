import type { BodyKey } from '../../notes/library.js';
import type { NoteId } from '../../notes/workspace.js';
import { createContentHandle } from '../../workspace/index.js';
import type { Slice } from '../../workspace/scheduler.js';
import { emptyDoc } from '../../workspace/yjs/updates.js';
import { bodySummary, digestOf, readBody, type BodyDigest } from '../body-text.js';
import type { Storage } from '../storage.js';
import type { IndexRecords } from './records.js';

/** About what a modest machine indexes. */
const CHARACTERS_PER_MS = 4000;
/** A short note costs as much to index as one of this length. */
const MIN_CHARACTERS = 600;

const EMPTY = digestOf(createContentHandle(emptyDoc('note')));

/** Indexes what is in notes: their titles and previews, and their whole texts. The caller holds the transaction. */
export function createBodyIndexer({ log, unindexed, scheduler }: Storage, records: IndexRecords) {
  /** Digests that whoever stored a note had made already. */
  const offered = new Map<NoteId, BodyDigest>();

  /** A damaged note is indexed as empty, so that it holds up no other. */
  function readOr<TRead>({ doc }: BodyKey, read: () => TRead, empty: TRead) {
    try {
      return read();
    } catch (error) {
      console.error(`Could not read note ${doc}:`, error);
      return empty;
    }
  }

  const readDigest = (key: BodyKey) => readOr(key, () => readBody(log, key), EMPTY);

  return {
    offered,

    /** Returns whether that changed anything. */
    indexSummary(key: BodyKey) {
      const summary =
        offered.get(key.doc)?.summary ?? readOr(key, () => bodySummary(log, key), EMPTY.summary);
      return records.putSummary(key.space, key.doc, summary);
    },

    indexText(key: BodyKey) {
      records.putTexts([{ ...key, ...readDigest(key) }]);
      unindexed.remove(key);
    },

    /** Indexes about as many waiting texts as fit in the slice, but at least one, and `minCount`. */
    indexWaitingTexts(slice: Slice, minCount: number) {
      // They are all written at the end. Reading takes about a third of the time, unless they were offered.
      const reading = scheduler.startSlice(slice.remainingMs() / 3);
      let charactersLeft = slice.remainingMs() * CHARACTERS_PER_MS;
      const texts = [];
      for (let key = unindexed.nextNote(); key; key = unindexed.nextNote()) {
        const digest = offered.get(key.doc) ?? readDigest(key);
        offered.delete(key.doc);
        records.putSummary(key.space, key.doc, digest.summary);
        texts.push({ ...key, ...digest });
        unindexed.remove(key);
        charactersLeft -= Math.max(digest.text.length, MIN_CHARACTERS);
        const hasRoom = charactersLeft > 0 && reading.hasTime();
        if (texts.length >= minCount && !hasRoom) break;
      }
      records.putTexts(texts);
    },
  };
}

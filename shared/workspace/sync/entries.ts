// What is inside a sealed entry.
import * as decoding from 'lib0/decoding';
import * as encoding from 'lib0/encoding';
import { concatBytes } from '../bytes.js';
import { createId, ID_PATTERN } from '../id.js';
import type { DocName } from '../storage/doc-key.js';
import type { Part } from '../storage/ledger.js';
import { isValidUpdate } from '../yjs/updates.js';
import { isFromNewerVersion, type SpaceKeys } from './keys.js';

/** A longer update travels in parts, each well within any relay's limit on a message. */
export const PART_BYTES = 256 * 1024;

const KIND = { update: 0, part: 1, ended: 2, announcement: 3 };

/** An update to a doc, or one part of a long one. */
export type DocContent =
  { kind: 'update'; doc: DocName; bytes: Uint8Array } | ({ kind: 'part'; doc: DocName } & Part);

export type OpenedEntry =
  | DocContent
  /** The owner no longer uses this secret. */
  | { kind: 'ended' }
  /** A message for the program, which is part of no doc. */
  | { kind: 'announcement'; bytes: Uint8Array }
  | { kind: 'newer' }
  | { kind: 'damaged' };

export function sealUpdate(keys: SpaceKeys, doc: DocName, update: Uint8Array) {
  const count = Math.ceil(update.length / PART_BYTES);
  const group = count > 1 ? createId() : undefined;
  return Array.from({ length: count }, (_, index) => {
    const plain = encoding.encode((encoder) => {
      encoding.writeVarUint(encoder, group ? KIND.part : KIND.update);
      encoding.writeVarString(encoder, doc);
      if (group) {
        encoding.writeVarString(encoder, group);
        encoding.writeVarUint(encoder, index);
        encoding.writeVarUint(encoder, count);
      }
      encoding.writeUint8Array(
        encoder,
        update.subarray(index * PART_BYTES, (index + 1) * PART_BYTES),
      );
    });
    return keys.seal('entry', plain);
  });
}

export const sealEnded = (keys: SpaceKeys) => keys.seal('entry', Uint8Array.of(KIND.ended));

export function sealAnnouncement(keys: SpaceKeys, bytes: Uint8Array) {
  return keys.seal('entry', concatBytes([Uint8Array.of(KIND.announcement), bytes]));
}

function parse(plain: Uint8Array): OpenedEntry {
  const decoder = decoding.createDecoder(plain);
  const kind = decoding.readVarUint(decoder);
  if (kind === KIND.ended) return { kind: 'ended' };
  if (kind === KIND.announcement) {
    return { kind: 'announcement', bytes: decoding.readTailAsUint8Array(decoder) };
  }
  if (kind !== KIND.update && kind !== KIND.part) return { kind: 'newer' };
  const doc = decoding.readVarString(decoder) as DocName;
  if (doc !== 'workspace' && !ID_PATTERN.test(doc)) return { kind: 'newer' };
  if (kind === KIND.update) {
    const bytes = decoding.readTailAsUint8Array(decoder);
    return isValidUpdate(bytes) ? { kind: 'update', doc, bytes } : { kind: 'damaged' };
  }
  const group = decoding.readVarString(decoder);
  const index = decoding.readVarUint(decoder);
  const count = decoding.readVarUint(decoder);
  return { kind: 'part', doc, group, index, count, bytes: decoding.readTailAsUint8Array(decoder) };
}

/** Never throws. */
export function openEntry(keys: SpaceKeys, sealed: Uint8Array): OpenedEntry {
  const plain = keys.open('entry', sealed);
  if (!plain) return { kind: isFromNewerVersion(sealed) ? 'newer' : 'damaged' };
  try {
    return parse(plain);
  } catch {
    return { kind: 'damaged' };
  }
}

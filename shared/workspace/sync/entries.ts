// What is inside a sealed entry.
import * as decoding from 'lib0/decoding';
import * as encoding from 'lib0/encoding';
import { createId, ID_PATTERN } from '../index.js';
import type { DocKey } from '../storage/update-log.js';
import { isValidUpdate } from '../yjs/updates.js';
import { isFromNewerVersion, type SpaceKeys } from './keys.js';

/** A longer update travels in parts, each well within any relay's limit on a message. */
export const PART_BYTES = 256 * 1024;

const KIND = { update: 0, part: 1, ended: 2 };

type Doc = DocKey['doc'];

export type Part = { group: string; index: number; count: number };

export type Opened =
  | { kind: 'update'; doc: Doc; bytes: Uint8Array }
  | ({ kind: 'part'; doc: Doc; bytes: Uint8Array } & Part)
  /** The owner no longer uses this secret. */
  | { kind: 'ended' }
  | { kind: 'newer' }
  | { kind: 'damaged' };

export function sealUpdate(keys: SpaceKeys, doc: Doc, update: Uint8Array) {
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

function parse(plain: Uint8Array): Opened {
  const decoder = decoding.createDecoder(plain);
  const kind = decoding.readVarUint(decoder);
  if (kind === KIND.ended) return { kind: 'ended' };
  if (kind !== KIND.update && kind !== KIND.part) return { kind: 'newer' };
  const doc = decoding.readVarString(decoder) as Doc;
  if (doc !== 'workspace' && !ID_PATTERN.test(doc)) return { kind: 'newer' };
  if (kind === KIND.update) {
    const bytes = decoding.readTailAsUint8Array(decoder);
    return isValidUpdate(bytes) ? { kind: 'update', doc, bytes } : { kind: 'damaged' };
  }
  const group = decoding.readVarString(decoder);
  const [index, count] = [decoding.readVarUint(decoder), decoding.readVarUint(decoder)];
  return { kind: 'part', doc, group, index, count, bytes: decoding.readTailAsUint8Array(decoder) };
}

/** Never throws. */
export function openEntry(keys: SpaceKeys, sealed: Uint8Array): Opened {
  const plain = keys.open('entry', sealed);
  if (!plain) return { kind: isFromNewerVersion(sealed) ? 'newer' : 'damaged' };
  try {
    return parse(plain);
  } catch {
    return { kind: 'damaged' };
  }
}

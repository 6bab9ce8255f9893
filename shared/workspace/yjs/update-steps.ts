// Yjs applies an update in one go, which for 100,000 rows holds up typing. This cuts an update
// into runs of structs, each of which is a valid update, and applies them one at a time.
import * as decoding from 'lib0/decoding';
import * as encoding from 'lib0/encoding';
import * as Y from 'yjs';
import { concatBytes } from '../bytes.js';
import { hasId, nextClockOf } from './store.js';
import { isValidUpdate } from './updates.js';

const MAX_RUN = 500;
// From Yjs's first update format. Maps of plain values have no other kinds of struct.
const KIND = { mask: 0b11111, collected: 0, deleted: 1, values: 8 };
const HAS = { left: 0b1000_0000, right: 0b0100_0000, key: 0b0010_0000 };
const NO_STRUCTS = 0;
const NO_DELETIONS = 0;

/** Consecutive structs of one client. */
type Run = {
  client: number;
  /** Its first clock, and the one after its last. */
  clock: number;
  end: number;
  /** How many structs it has. */
  count: number;
  /** Where its bytes start and end in the whole update. */
  from: number;
  to: number;
  /** The ids of other clients that it refers to. */
  needs: Y.ID[];
};

const readId = (decoder: decoding.Decoder) =>
  Y.createID(decoding.readVarUint(decoder), decoding.readVarUint(decoder));

/**
 * Moves the decoder past a struct, and returns the struct's length and the ids that it refers to.
 * Returns `undefined` for a kind of struct that is not in `KIND`.
 */
function skipStruct(decoder: decoding.Decoder) {
  const info = decoding.readUint8(decoder);
  const kind = info & KIND.mask;
  const references: Y.ID[] = [];
  if (kind === KIND.collected) return { length: decoding.readVarUint(decoder), references };
  if (kind !== KIND.deleted && kind !== KIND.values) return undefined;
  if (info & HAS.left) references.push(readId(decoder));
  if (info & HAS.right) references.push(readId(decoder));
  if (references.length === 0) {
    const isParentNamed = decoding.readVarUint(decoder) === 1;
    if (isParentNamed) decoding.readVarUint8Array(decoder);
    else references.push(readId(decoder));
    if (info & HAS.key) decoding.readVarUint8Array(decoder);
  }
  const length = decoding.readVarUint(decoder);
  if (kind === KIND.values) for (let n = 0; n < length; n += 1) decoding.readAny(decoder);
  return { length, references };
}

/**
 * Returns each client's runs, last first. Returns `undefined` if the update has a kind of struct
 * that never occurs in maps of plain values. Within a run, only the first struct may refer to
 * another client's ids.
 */
function* cutIntoRuns(decoder: decoding.Decoder) {
  const clients: Run[][] = [];
  for (let left = decoding.readVarUint(decoder); left > 0; left -= 1) {
    const structCount = decoding.readVarUint(decoder);
    const client = decoding.readVarUint(decoder);
    const runs: Run[] = [];
    let clock = decoding.readVarUint(decoder);
    for (let n = 0; n < structCount; n += 1) {
      const from = decoder.pos;
      const struct = skipStruct(decoder);
      if (!struct) return undefined;
      const needs = struct.references.filter((id) => id.client !== client);
      let run = runs.at(-1);
      if (!run || run.count === MAX_RUN || needs.length > 0) {
        run = { client, clock, end: clock, count: 0, from, to: from, needs };
        runs.push(run);
        yield;
      }
      run.count += 1;
      run.to = decoder.pos;
      clock += struct.length;
      run.end = clock;
    }
    clients.push(runs.reverse());
  }
  return clients;
}

const updateOf = (whole: Uint8Array, { client, clock, count, from, to }: Run) =>
  encoding.encode((encoder) => {
    for (const number of [1, count, client, clock]) encoding.writeVarUint(encoder, number);
    encoding.writeUint8Array(encoder, whole.subarray(from, to));
    encoding.writeVarUint(encoder, NO_DELETIONS);
  });

/** The update's deletions alone, once `cutIntoRuns` has read its structs. */
const deletionsOf = ({ arr, pos }: decoding.Decoder) =>
  concatBytes([Uint8Array.of(NO_STRUCTS), arr.subarray(pos)]);

/** `isValidUpdate`, applied to one run at a time so that a long update does not hold up typing. */
export function* checkInSteps(update: Uint8Array): Generator<void, boolean> {
  try {
    const decoder = decoding.createDecoder(update);
    const clients = yield* cutIntoRuns(decoder);
    for (const run of clients?.flat() ?? []) {
      if (!isValidUpdate(updateOf(update, run))) return false;
      yield;
    }
    return isValidUpdate(clients ? deletionsOf(decoder) : update);
  } catch {
    return false;
  }
}

/**
 * Ends with the doc as `Y.applyUpdate` would leave it. Until then, a row may be missing or out of
 * date.
 */
export function* applyInSteps(
  ydoc: Y.Doc,
  update: Uint8Array,
  origin?: unknown,
): Generator<void, void> {
  const decoder = decoding.createDecoder(update);
  let clients = yield* cutIntoRuns(decoder);
  const isReady = ({ client, clock, needs }: Run) =>
    nextClockOf(ydoc, client) >= clock && needs.every((id) => hasId(ydoc, id));

  // Each round applies the runs that are ready, which may make other clients' runs ready.
  let hasProgressed = true;
  while (clients && hasProgressed) {
    hasProgressed = false;
    for (const runs of clients) {
      for (let run = runs.at(-1); run && isReady(run); run = runs.at(-1)) {
        runs.pop();
        hasProgressed = true;
        if (run.end > nextClockOf(ydoc, run.client)) {
          Y.applyUpdate(ydoc, updateOf(update, run), origin);
          yield;
        }
      }
    }
    clients = clients.filter((runs) => runs.length > 0);
    yield;
  }
  // The deletions are applied after the structs. If any struct has not been applied, Yjs is given
  // the whole update, and skips the structs that the doc has already.
  Y.applyUpdate(ydoc, clients?.length === 0 ? deletionsOf(decoder) : update, origin);
}

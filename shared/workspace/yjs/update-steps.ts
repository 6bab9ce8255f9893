// Yjs applies an update in one go, which for 100,000 rows holds up typing. This cuts an update
// into runs of structs, each of which is a valid update, and applies them one at a time.
import * as decoding from 'lib0/decoding';
import * as encoding from 'lib0/encoding';
import * as Y from 'yjs';
import { isValidUpdate } from './updates.js';

const MAX_RUN = 500;
// From Yjs's first update format. Maps of plain values have no other kinds of struct.
const KIND = { mask: 0b11111, collected: 0, deleted: 1, values: 8 };
const HAS = { left: 0b1000_0000, right: 0b0100_0000, key: 0b0010_0000 };
const NO_DELETIONS = 0;

type Run = {
  client: number;
  clock: number;
  end: number;
  count: number;
  from: number;
  to: number;
  needs: Y.ID[];
};

const readId = (decoder: decoding.Decoder) =>
  Y.createID(decoding.readVarUint(decoder), decoding.readVarUint(decoder));

/** Moves past a struct. Returns its length and what it refers to, unless it is of another kind. */
function skipStruct(decoder: decoding.Decoder) {
  const info = decoding.readUint8(decoder);
  const kind = info & KIND.mask;
  const refers: Y.ID[] = [];
  if (kind === KIND.collected) return { length: decoding.readVarUint(decoder), refers };
  if (kind !== KIND.deleted && kind !== KIND.values) return undefined;
  if (info & HAS.left) refers.push(readId(decoder));
  if (info & HAS.right) refers.push(readId(decoder));
  if (refers.length === 0) {
    const isParentNamed = decoding.readVarUint(decoder) === 1;
    if (isParentNamed) decoding.readVarUint8Array(decoder);
    else refers.push(readId(decoder));
    if (info & HAS.key) decoding.readVarUint8Array(decoder);
  }
  const length = decoding.readVarUint(decoder);
  if (kind === KIND.values) for (let n = 0; n < length; n += 1) decoding.readAny(decoder);
  return { length, refers };
}

/** Each client's runs, last first. Only a run's first struct refers to another client's. */
function* cut(decoder: decoding.Decoder) {
  const clients: Run[][] = [];
  for (let left = decoding.readVarUint(decoder); left > 0; left -= 1) {
    const structs = decoding.readVarUint(decoder);
    const client = decoding.readVarUint(decoder);
    const runs: Run[] = [];
    for (let [n, clock] = [0, decoding.readVarUint(decoder)]; n < structs; n += 1) {
      const from = decoder.pos;
      const struct = skipStruct(decoder);
      if (!struct) return undefined;
      const needs = struct.refers.filter((id) => id.client !== client);
      let run = runs.at(-1);
      if (!run || run.count === MAX_RUN || needs.length > 0) {
        runs.push((run = { client, clock, end: clock, count: 0, from, to: from, needs }));
        yield;
      }
      run.count += 1;
      run.to = decoder.pos;
      run.end = clock += struct.length;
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

/** The update's deletions alone, once `cut` has read its structs. */
const deletionsOf = ({ arr, pos }: decoding.Decoder) =>
  Buffer.concat([Buffer.of(0), arr.subarray(pos)]);

/** `isValidUpdate`, put to one run at a time so that a long update does not hold up typing. */
export function* checkInSteps(update: Uint8Array): Generator<void, boolean> {
  try {
    const decoder = decoding.createDecoder(update);
    const clients = yield* cut(decoder);
    for (const run of clients?.flat() ?? []) {
      if (!isValidUpdate(updateOf(update, run))) return false;
      yield;
    }
    return isValidUpdate(clients ? deletionsOf(decoder) : update);
  } catch {
    return false;
  }
}

/** Ends with the doc as `Y.applyUpdate` would leave it. Until then, a row may be missing or out of date. */
export function* applyInSteps(
  ydoc: Y.Doc,
  update: Uint8Array,
  origin?: unknown,
): Generator<void, void> {
  const decoder = decoding.createDecoder(update);
  let clients = yield* cut(decoder);
  const isReady = ({ client, clock, needs }: Run) =>
    Y.getState(ydoc.store, client) >= clock &&
    needs.every((id) => Y.getState(ydoc.store, id.client) > id.clock);

  for (let hasMoved = true; clients && hasMoved; yield) {
    hasMoved = false;
    for (const runs of clients) {
      for (let run = runs.at(-1); run && isReady(run); run = runs.at(-1)) {
        runs.pop();
        hasMoved = true;
        if (run.end > Y.getState(ydoc.store, run.client)) {
          yield Y.applyUpdate(ydoc, updateOf(update, run), origin);
        }
      }
    }
    clients = clients.filter((runs) => runs.length > 0);
  }
  // The deletions follow the structs. If any struct is left, Yjs gets the whole, and skips what it has.
  Y.applyUpdate(ydoc, clients?.length === 0 ? deletionsOf(decoder) : update, origin);
}

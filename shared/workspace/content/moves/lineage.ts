// What the records say has become of each character and element. An original and all its copies
// are a *family*: a tree, in which only one copy should be in the note.
import type * as Y from 'yjs';
import { idRange, isSameId, keyOf, offsetId, type Id } from '../../yjs/ids.js';
import { isLive, restOfStruct } from '../../yjs/store.js';
import { findContaining } from './pairing.js';
import { readRecords, wrote, type MoveRecord, type Span, type SpanKind } from './records.js';
import { createSpanIndex, type Mention } from './span-index.js';

export type Copy = {
  id: Id;
  /** The record that made it, and the copy that it was made from. */
  record?: MoveRecord;
  parent?: Copy;
  /** The span that made it. Its detail is the stamps of the parent's style. */
  span?: Span;
  /** Nothing was copied from it. */
  isLeaf: boolean;
  /** It was cut, and has not been pasted. */
  isCut: boolean;
};

export type Family = {
  /**
   * In order of precedence. A copy's descendants come straight after it, so a later move never
   * changes which branch wins, and no two devices can each drop the copy that the other kept.
   */
  copies: Copy[];
  isDeleted: boolean;
  /**
   * The copies that brought the family back after it was deleted, such as by Undo. Together they
   * start a family of their own.
   */
  restored: Pick<Copy, 'id' | 'record'>[];
};

export type Lineage = {
  ydoc: Y.Doc;
  records: readonly MoveRecord[];
  /** The spans that say something of an id, each with its record. */
  mentionsOf: (id: Id) => Mention[];
  /** The record that made a copy. */
  makerOf: (id: Id) => MoveRecord | undefined;
  /** The record of the change that wrote an id. Plain typing has none, and nor has an older version. */
  writerOf: (id: Id) => MoveRecord | undefined;
  /** Whether it is a copy that was made only to make room in its line. */
  isShifted: (id: Id) => boolean;
  /**
   * The id that an id was copied from by shifts alone, or the id itself if it is not a shifted
   * copy. Ids with the same result stand for one place in a line.
   */
  unshifted: (id: Id) => Id;
  /** Whether a record says why the id has left its place. */
  isAccountedFor: (id: Id) => boolean;
  /** The ids in a range for which `isAccountedFor` is false. */
  unaccountedIn: (first: Id, length: number) => Id[];
  familyOf: (id: Id) => Family;
  /**
   * Cuts consecutive ids into stretches, so that what holds for a stretch's first id holds for all.
   * All the ids in a stretch have the same mentions. The same is true of their copies, which lie
   * side by side in the same items.
   */
  stretches: (first: Id, length: number) => { id: Id; length: number }[];
  /** The copy that stands for an id now. It is a deleted one if none is in the note. */
  latest: (id: Id) => Id;
  /** Takes in a span of a record that is being written. */
  add: (mention: Mention) => void;
};

const REMOVAL_KINDS = new Set<SpanKind>([
  'moved',
  'shifted',
  'pasted',
  'restored',
  'deleted',
  'cut',
  'merged',
  'gone',
]);
/** Records come from other devices, and could describe a cycle of copies. */
const LONGEST_CHAIN = 2000;
const CAUSE_RANKS = { edit: 0, replay: 1, salvage: 2 };

/** Whether a span says why its ids are no longer where they were. */
export const explainsRemoval = ({ kind }: Span) => REMOVAL_KINDS.has(kind);

/** Whether a span says that text has gone to another place, or may yet. */
export const isDeparture = ({ kind }: Span) =>
  kind === 'moved' || kind === 'shifted' || kind === 'cut' || kind === 'merged';

/** Whether a person chose a copy's place. */
export const wasPlacedByPerson = ({ record, span }: Copy) =>
  record?.cause === 'edit' && span !== undefined && span.kind !== 'shifted';

/** The records that have a span of some kind over an id. */
export const recordsSaying = ({ mentionsOf }: Lineage, id: Id, kind: SpanKind) =>
  mentionsOf(id).flatMap(({ record, span }) => (span.kind === kind ? record : []));

export const isFence = (lineage: Lineage, id: Id) => recordsSaying(lineage, id, 'fence').length > 0;

/** Whether a record says that a copy was shifted, or that it lost to another copy. */
export const isReplaced = ({ mentionsOf }: Lineage, id: Id) =>
  mentionsOf(id).some(({ span }) => span.kind === 'shifted' || span.kind === 'merged');

/** The records that changed one of a character's marks, or removed a marker of that name. */
export const recordsMarking = ({ mentionsOf }: Lineage, id: Id, name: string) =>
  mentionsOf(id).flatMap(({ record, span }) =>
    span.kind === 'marked' && span.detail === name ? record : [],
  );

/** Whether only shifts lie between two copies. */
export const isSameSlot = ({ unshifted }: Lineage, a: Id, b: Id) =>
  isSameId(unshifted(a), unshifted(b));

/** A copy and its ancestors, back to where its branch parted from that of `other`. Youngest first. */
export function branchOf(copy: Copy, other: Copy) {
  const shared = new Set<Copy>();
  for (let each: Copy | undefined = other; each; each = each.parent) shared.add(each);
  const branch: Copy[] = [];
  for (let each: Copy | undefined = copy; each && !shared.has(each); each = each.parent) {
    branch.push(each);
  }
  return branch;
}

const sizes = new WeakMap<MoveRecord, number>();

/**
 * How many ids a record's change copied. When two people split one line, the split that copied more
 * must win, because that keeps the text in order.
 */
function sizeOf(record: MoveRecord) {
  const size =
    sizes.get(record) ??
    record.spans.reduce((sum, { to, length }) => sum + (to === undefined ? 0 : length), 0);
  sizes.set(record, size);
  return size;
}

/**
 * Sorts the spans that copied one id, so that the span whose copy wins comes first. docs/moves.md
 * gives the rules.
 */
function byPrecedence(a: Mention, b: Mention) {
  return (
    Number(b.span.kind === 'pasted') - Number(a.span.kind === 'pasted') ||
    Number(a.span.kind === 'shifted') - Number(b.span.kind === 'shifted') ||
    CAUSE_RANKS[a.record.cause] - CAUSE_RANKS[b.record.cause] ||
    sizeOf(b.record) - sizeOf(a.record) ||
    a.record.id.client - b.record.id.client ||
    a.record.start - b.record.start
  );
}

const firstCopyOf = ({ record, span }: Mention): Id => ({
  client: record.id.client,
  clock: span.to ?? 0,
});

/** The copy that a span made of one of its ids. */
export const copyOf = (mention: Mention, id: Id) =>
  offsetId(firstCopyOf(mention), id.clock - mention.span.from.clock);

const sourceOf = (mention: Mention, copy: Id) =>
  offsetId(mention.span.from, copy.clock - firstCopyOf(mention).clock);

/** Cuts `total` ids into stretches. `stretchLengthAt` gives the length of the one that starts at an id. */
function splitIntoStretches(first: Id, total: number, stretchLengthAt: (id: Id) => number) {
  const stretches: { id: Id; length: number }[] = [];
  for (let offset = 0; offset < total;) {
    const id = offsetId(first, offset);
    const length = total === 1 ? 1 : Math.min(stretchLengthAt(id), total - offset);
    stretches.push({ id, length });
    offset += length;
  }
  return stretches;
}

/** Indexes a doc's records. Families are worked out when they are first asked for. */
export function readLineage(ydoc: Y.Doc, records = readRecords(ydoc)): Lineage {
  const bySource = createSpanIndex(({ span }) => span.from);
  const byCopy = createSpanIndex(firstCopyOf);
  const families = new Map<string, Family>();
  const reaches = new Map<Family, number>();
  /** Each client's records, oldest first. */
  const byClient = new Map<number, MoveRecord[]>();

  function add(mention: Mention) {
    const { record } = mention;
    const own = byClient.get(record.id.client) ?? [];
    if (own.at(-1) !== record) own.push(record);
    byClient.set(record.id.client, own);
    bySource.add(mention);
    if (mention.span.to !== undefined) byCopy.add(mention);
    if (families.size > 0 && explainsRemoval(mention.span)) families.clear();
    if (reaches.size > 0) reaches.clear();
  }

  /** The original of an id's family, and the deleted id that it was restored from, if any. */
  function originalOf(id: Id): { original: Id; restoredFrom?: Id } {
    let original = id;
    for (let steps = 0; steps < LONGEST_CHAIN; steps += 1) {
      const [mention] = byCopy.at(original);
      if (!mention) break;
      const source = sourceOf(mention, original);
      if (mention.span.kind === 'restored') return { original, restoredFrom: source };
      original = source;
    }
    return { original };
  }

  function writerOf(id: Id) {
    const own = byClient.get(id.client);
    const record = own && findContaining(own, id.clock);
    return record && wrote(record, id) ? record : undefined;
  }

  function unshifted(id: Id) {
    let source = id;
    for (let steps = 0; steps < LONGEST_CHAIN; steps += 1) {
      const [mention] = byCopy.at(source);
      if (mention?.span.kind !== 'shifted') break;
      source = sourceOf(mention, source);
    }
    return source;
  }

  function buildFamily(originals: Family['restored']) {
    const family: Family = { copies: [], isDeleted: false, restored: [] };
    const restorations: (Mention & { id: Id })[] = [];
    const stack: Pick<Copy, 'id' | 'record' | 'parent' | 'span'>[] = [...originals].reverse();
    for (let next = stack.pop(); next; next = stack.pop()) {
      const { id } = next;
      if (families.get(keyOf(id)) === family) continue;
      families.set(keyOf(id), family);
      const mentions = bySource.at(id).sort(byPrecedence);
      const has = (kind: SpanKind) => mentions.some(({ span }) => span.kind === kind);
      const copy = {
        ...next,
        isLeaf: !has('moved') && !has('shifted') && !has('pasted'),
        isCut: has('cut') && !has('pasted'),
      };
      family.copies.push(copy);
      family.isDeleted ||= has('deleted') || has('restored');
      for (const mention of mentions.reverse()) {
        const { record, span } = mention;
        if (span.to === undefined) continue;
        const copyId = copyOf(mention, id);
        if (span.kind === 'restored') restorations.push({ ...mention, id: copyId });
        else stack.push({ id: copyId, record, parent: copy, span });
      }
    }
    family.restored = restorations.sort(byPrecedence).map(({ id, record }) => ({ id, record }));
    return family;
  }

  function familyOf(id: Id, depth = 0): Family {
    const known = families.get(keyOf(id));
    if (known) return known;
    const { original, restoredFrom } = originalOf(id);
    // Two people who undo the same deletion have made two copies of one thing.
    const isRestored = restoredFrom && depth < LONGEST_CHAIN;
    return buildFamily(
      isRestored ? familyOf(restoredFrom, depth + 1).restored : [{ id: original }],
    );
  }

  function latest(id: Id) {
    let current = id;
    for (let steps = 0; steps < LONGEST_CHAIN && !isLive(ydoc, current); steps += 1) {
      const { copies, restored } = familyOf(current);
      const live = copies.find((copy) => isLive(ydoc, copy.id));
      if (live) return live.id;
      if (!restored[0]) {
        const last = copies.find(({ isLeaf, isCut }) => isLeaf || isCut);
        return last?.id ?? current;
      }
      current = restored[0].id;
    }
    return current;
  }

  /** How many consecutive ids surely share a family's history, counted from any one of its copies. */
  function measureReach(family: Family) {
    let reach = Infinity;
    const related = new Set([family]);
    for (const { copies, restored } of related) {
      for (const { id } of copies) {
        reach = Math.min(
          reach,
          restOfStruct(ydoc, id),
          bySource.runLength(id),
          byCopy.runLength(id),
        );
      }
      const source = copies[0] && originalOf(copies[0].id).restoredFrom;
      if (source) related.add(familyOf(source));
      if (restored[0]) related.add(familyOf(restored[0].id));
    }
    return reach;
  }

  /** The length of the stretch that starts at an id. */
  function stretchLengthAt(first: Id) {
    const family = familyOf(first);
    const reach = reaches.get(family) ?? measureReach(family);
    reaches.set(family, reach);
    return Math.min(reach, bySource.runLength(first));
  }

  const isAccountedFor = (id: Id) => bySource.at(id).some(({ span }) => explainsRemoval(span));

  for (const record of records) {
    for (const span of record.spans) add({ record, span });
  }

  return {
    ydoc,
    records,
    mentionsOf: bySource.at,
    makerOf: (id) => byCopy.at(id)[0]?.record,
    writerOf,
    isShifted: (id) => byCopy.at(id)[0]?.span.kind === 'shifted',
    unshifted,
    isAccountedFor,
    unaccountedIn: (first, length) =>
      splitIntoStretches(first, length, bySource.runLength).flatMap(({ id, length }) =>
        isAccountedFor(id) ? [] : idRange(id, length),
      ),
    stretches: (first, length) => splitIntoStretches(first, length, stretchLengthAt),
    familyOf: (id) => familyOf(id),
    latest,
    add,
  };
}

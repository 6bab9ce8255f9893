// What the records say has become of each character and element. An original and all its copies
// are a *family*: a tree, in which only one copy should be in the note.
import type * as Y from 'yjs';
import { idRange, isLive, isSameId, keyOf, offsetId, restOfStruct, type Id } from './items.js';
import { readRecords, type MoveRecord, type Span, type SpanKind } from './records.js';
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
  /** What Undo made of it after it was deleted. These start a family of their own. */
  restored: Pick<Copy, 'id' | 'record'>[];
};

export type Lineage = {
  ydoc: Y.Doc;
  records: readonly MoveRecord[];
  mentionsOf: (id: Id) => Mention[];
  /** The record that made a copy. */
  makerOf: (id: Id) => MoveRecord | undefined;
  /** Whether it is a copy that was made only to make room in its line. */
  isShifted: (id: Id) => boolean;
  /** What it was before any such copying. Ids with the same answer stand for one place in a line. */
  unshifted: (id: Id) => Id;
  /** Whether a record says why the id has left its place. */
  isAccountedFor: (id: Id) => boolean;
  /** Those of some consecutive ids that no record accounts for. */
  unaccountedIn: (first: Id, length: number) => Id[];
  familyOf: (id: Id) => Family;
  /**
   * Cuts consecutive ids into stretches in which the first can speak for all: they have the same
   * mentions, and so have their relatives, which lie side by side in the same items.
   */
  stretches: (first: Id, length: number) => { id: Id; length: number }[];
  /** The copy that stands for an id now. It is a deleted one if none is in the note. */
  latest: (id: Id) => Id;
  /** Takes in a span of a record that is being written. */
  add: (mention: Mention) => void;
};

const ACCOUNTS = new Set<SpanKind>([
  'moved',
  'shifted',
  'pasted',
  'restored',
  'deleted',
  'cut',
  'merged',
]);
/** Records come from other devices, and could name a circle. */
const LONGEST_CHAIN = 2000;
const CAUSE_RANKS = { edit: 0, replay: 1, salvage: 2 };

/** Whether a span says why its ids are no longer where they were. */
export const isAccount = ({ kind }: Span) => ACCOUNTS.has(kind);

/** Whether a span says that text has gone to another place, or may yet. */
export const isDeparture = ({ kind }: Span) =>
  kind === 'moved' || kind === 'shifted' || kind === 'cut' || kind === 'merged';

/** Whether a person chose a copy's place. */
export const isByHand = ({ record, span }: Copy) =>
  record?.cause === 'edit' && span !== undefined && span.kind !== 'shifted';

/** The records that have a span of some kind over an id. */
export const recordsSaying = ({ mentionsOf }: Lineage, id: Id, kind: SpanKind) =>
  mentionsOf(id).flatMap(({ record, span }) => (span.kind === kind ? record : []));

export const isFence = (lineage: Lineage, id: Id) => recordsSaying(lineage, id, 'fence').length > 0;

/** The records that changed one of a character's marks, or removed a marker of that name. */
export const recordsMarking = ({ mentionsOf }: Lineage, id: Id, name: string) =>
  mentionsOf(id).flatMap(({ record, span }) =>
    span.kind === 'marked' && span.detail === name ? record : [],
  );

/** Whether only shifts lie between two copies. */
export const isSamePlace = ({ unshifted }: Lineage, a: Id, b: Id) =>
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

/** How much a person's edit moved. Of two splits of a line, the one that moved more keeps the order. */
function sizeOf(record: MoveRecord) {
  const size =
    sizes.get(record) ??
    record.spans.reduce((sum, { to, length }) => sum + (to === undefined ? 0 : length), 0);
  sizes.set(record, size);
  return size;
}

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

function cutUp(first: Id, total: number, reachOf: (id: Id) => number) {
  const stretches: { id: Id; length: number }[] = [];
  for (let offset = 0; offset < total;) {
    const id = offsetId(first, offset);
    const length = total === 1 ? 1 : Math.min(reachOf(id), total - offset);
    stretches.push({ id, length });
    offset += length;
  }
  return stretches;
}

export function readLineage(ydoc: Y.Doc, records = readRecords(ydoc)): Lineage {
  const bySource = createSpanIndex(({ span }) => span.from);
  const byCopy = createSpanIndex(firstCopyOf);
  const families = new Map<string, Family>();

  function add(mention: Mention) {
    bySource.add(mention);
    if (mention.span.to !== undefined) byCopy.add(mention);
    if (families.size > 0 && isAccount(mention.span)) families.clear();
  }

  /** The first of a family, and the deleted id that it was restored from, if any. */
  function originalOf(id: Id): { original: Id; restoredFrom?: Id } {
    let original = id;
    for (let steps = 0; steps < LONGEST_CHAIN; steps += 1) {
      const [making] = byCopy.at(original);
      if (!making) break;
      const source = sourceOf(making, original);
      if (making.span.kind === 'restored') return { original, restoredFrom: source };
      original = source;
    }
    return { original };
  }

  function unshifted(id: Id) {
    let source = id;
    for (let steps = 0; steps < LONGEST_CHAIN; steps += 1) {
      const [making] = byCopy.at(source);
      if (making?.span.kind !== 'shifted') break;
      source = sourceOf(making, source);
    }
    return source;
  }

  function gather(originals: Family['restored']) {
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
    return gather(isRestored ? familyOf(restoredFrom, depth + 1).restored : [{ id: original }]);
  }

  function latest(id: Id) {
    let current = id;
    for (let steps = 0; steps < LONGEST_CHAIN && !isLive(ydoc, current); steps += 1) {
      const { copies, restored } = familyOf(current);
      const live = copies.find((copy) => isLive(ydoc, copy.id));
      if (live) return live.id;
      if (!restored[0]) return copies.find(({ isLeaf, isCut }) => isLeaf || isCut)?.id ?? current;
      current = restored[0].id;
    }
    return current;
  }

  /** The length of the stretch that starts at an id. */
  function reachOf(first: Id) {
    let reach = Infinity;
    const related = new Set([familyOf(first)]);
    for (const { copies, restored } of related) {
      for (const { id } of copies) {
        reach = Math.min(reach, restOfStruct(ydoc, id), bySource.reach(id), byCopy.reach(id));
      }
      const source = copies[0] && originalOf(copies[0].id).restoredFrom;
      if (source) related.add(familyOf(source));
      if (restored[0]) related.add(familyOf(restored[0].id));
    }
    return Math.min(reach, bySource.reach(first));
  }

  const isAccountedFor = (id: Id) => bySource.at(id).some(({ span }) => isAccount(span));

  for (const record of records) {
    for (const span of record.spans) add({ record, span });
  }

  return {
    ydoc,
    records,
    mentionsOf: bySource.at,
    makerOf: (id) => byCopy.at(id)[0]?.record,
    isShifted: (id) => byCopy.at(id)[0]?.span.kind === 'shifted',
    unshifted,
    isAccountedFor,
    unaccountedIn: (first, length) =>
      cutUp(first, length, bySource.reach).flatMap(({ id, length }) =>
        isAccountedFor(id) ? [] : idRange(id, length),
      ),
    stretches: (first, length) => cutUp(first, length, reachOf),
    familyOf: (id) => familyOf(id),
    latest,
    add,
  };
}

// Replays formatting, ticks and other attributes that were changed on a copy which has since been
// replaced. A move's record has the *stamps* of what it copied: the ids of the items that had set
// each mark and attribute. A stamp here that the mover had not seen is a change that the move
// missed.
import type * as Y from 'yjs';
import { idRange, isSameId, keyOf, type Id } from '../../yjs/ids.js';
import { elementIn, markerIn } from '../../yjs/item-content.js';
import { mayHaveMarkers, parentTypeOf } from '../../yjs/items.js';
import { itemAt } from '../../yjs/store.js';
import { readLine, type Arrival } from './arrival.js';
import { liveInlines, sourceKey } from './editing.js';
import { branchOf, isDeparture, recordsMarking, type Copy, type Lineage } from './lineage.js';
import { lineAround } from './lines.js';
import type { Loser } from './losers.js';
import { hadSeen, idIn, wrote, type MoveRecord } from './records.js';
import {
  isSameValue,
  readWithoutChildren,
  styleChanges,
  withChanges,
  type Node,
  type Stamps,
  type View,
} from './tree.js';
import { writeLine } from './write-line.js';
import { writeAttributes } from './write-styles.js';

/** One mark or attribute to set on the live copy of an id. A value of `null` removes it. */
export type Restyling = { id: Id; name: string; value: unknown };

const PLAIN_TEXT: Node = { text: '', style: {} };

/** Returns a function that reads the style of one character or element as a view has it. */
export function createStyleReader(ydoc: Y.Doc, view: View) {
  const lines = new Map<Y.XmlElement, Node[]>();
  return (id: Id): Node | undefined => {
    const item = itemAt(ydoc, id);
    if (!item || !view(item)) return undefined;
    const element = elementIn(item);
    if (element) return readWithoutChildren(element, view);
    const line = lineAround(item);
    if (!line) return undefined;
    if (!mayHaveMarkers(parentTypeOf(item) as Y.XmlText)) return PLAIN_TEXT;
    if (!lines.has(line)) lines.set(line, readLine(line, view));
    // An item is one run.
    return lines.get(line)?.find(({ source }) => source && isSameId(source.id, item.id));
  };
}

/**
 * Changes made here that the arriving records had not seen. It records them, so that only one
 * device acts.
 */
export function findMissedStyles(arrival: Arrival) {
  const { ydoc, lineage, recorder, wasKnown, wasLive } = arrival;
  const readBefore = createStyleReader(ydoc, wasLive);
  const details = new Map<string, object>();
  const found: Restyling[] = [];

  function wasRemovedHere(id: Id | undefined) {
    const item = id && wasKnown(id) ? itemAt(ydoc, id) : undefined;
    return item !== undefined && !wasLive(item);
  }

  /**
   * Whether a stamp is a marker that starts a mark, and that the doc had before the updates. If the
   * mover's stamp is an end marker, the mark was off already, and ending it again here is no
   * change.
   */
  function wasMarkHere(id: Id | undefined) {
    const marker = id && wasKnown(id) ? markerIn(itemAt(ydoc, id)) : undefined;
    return marker !== undefined && marker.value !== null;
  }

  function isReplayed(id: Id, name: string, stamp: Id | undefined) {
    return lineage.mentionsOf(id).some(({ record, span }) => {
      const isSameName =
        span.kind === 'styled' && (span.detail as Restyling | undefined)?.name === name;
      return isSameName && (!stamp || hadSeen(record, stamp));
    });
  }

  /**
   * A mark can be stretched over a character by moving the mark's end marker. Returns whether this
   * doc had such a change, and either the move or a change that removed the start marker had not
   * seen it. In both cases the character would lose the mark.
   */
  function isStretchedUnseen(move: MoveRecord, id: Id, name: string, marker: Id | undefined) {
    const markings = recordsMarking(lineage, id, name);
    if (!markings.every((marking) => wasKnown(marking.id))) return false;
    const removals = marker ? recordsMarking(lineage, marker, name) : [];
    return markings.some((marking) =>
      [move, ...removals].some((each) => !hadSeen(each, marking.id)),
    );
  }

  function checkDeparted(record: MoveRecord, id: Id, length: number, theirStamps: Stamps) {
    const node = readBefore(id);
    if (!node) return;
    const stamps = node.source?.stamps ?? {};
    for (const name of Object.keys({ ...stamps, ...theirStamps })) {
      const value = node.style[name] ?? null;
      const ours = idIn(stamps[name]);
      const theirs = idIn(theirStamps[name]);
      const unseen = ours && !hadSeen(record, ours) ? ours : undefined;
      const isMarkedSince = recordsMarking(lineage, id, name).some(
        (each) => !hadSeen(record, each.id),
      );
      const wasStretched = value !== null && isStretchedUnseen(record, id, name, ours);
      const isRecorded = theirs && recordsMarking(lineage, theirs, name).length > 0;
      // A marker is also deleted when the characters that it marked are deleted. So if a record
      // lists the marker's removal, the mark counts as unset only if it was changed on this very
      // character, unseen by the move.
      const wasUnset = wasRemovedHere(theirs) && (isMarkedSince || !isRecorded);
      const wasChanged = unseen !== undefined && (value !== null || wasMarkHere(theirs));
      const isMissed = wasUnset || wasStretched || wasChanged;
      if (!isMissed || isReplayed(id, name, unseen)) continue;
      // Spans are joined only if they share one detail.
      const description = JSON.stringify({ name, value });
      if (!details.has(description)) details.set(description, { name, value });
      recorder.add({ kind: 'styled', from: id, length, detail: details.get(description) });
      const item = itemAt(ydoc, id);
      recorder.see(lineAround(item) ?? (elementIn(item) as Y.XmlElement));
      for (const each of idRange(id, length)) found.push({ id: each, name, value });
    }
  }

  /** Finds the styles that were changed while the text was on someone's clipboard. */
  function checkPasted(id: Id, length: number) {
    for (const { span } of lineage.mentionsOf(id)) {
      const { name, value } = Object(span.detail) as Partial<Restyling>;
      if (span.kind !== 'styled' || typeof name !== 'string') continue;
      for (const each of idRange(id, length)) found.push({ id: each, name, value });
    }
  }

  for (const record of arrival.records) {
    for (const span of record.spans) {
      for (const { id, length } of lineage.stretches(span.from, span.length)) {
        if (isDeparture(span)) checkDeparted(record, id, length, Object(span.detail) as Stamps);
        else if (span.kind === 'pasted') checkPasted(id, length);
      }
    }
  }
  return found;
}

const stampsIn = (detail: unknown) => Object(detail) as Stamps;

/**
 * The changes of style that were made on a losing copy's branch, and not on the winner's branch.
 */
export function stylesOfLoser(
  lineage: Lineage,
  { copy, winner }: Loser,
  read: (id: Id) => Node | undefined,
): Restyling[] {
  const ourBranch = winner ? branchOf(copy, winner) : [];
  const theirBranch = winner ? branchOf(winner, copy) : [];
  const { record: ours, span: ourSpan, parent: fork } = ourBranch.at(-1) ?? {};
  const { record: theirs, span: theirSpan } = theirBranch.at(-1) ?? {};
  const isCode = lineAround(itemAt(lineage.ydoc, copy.id))?.nodeName === 'code_block';
  if (!winner || !ours || !theirs || isCode) return [];
  const node = read(copy.id);
  const winning = read(winner.id);
  const style = node?.style ?? {};
  const isCopied = (id: Id | undefined) =>
    !id || [...ourBranch, ...theirBranch].some(({ record }) => record && wrote(record, id));

  const wasMarkedOn = (branch: readonly Copy[], name: string) =>
    branch.some(({ id }) => recordsMarking(lineage, id, name).length > 0);

  function wasSetOnBranch(name: string) {
    const stamps = [node?.source?.stamps, ...ourBranch.map(({ span }) => span?.detail)];
    const ids = stamps.map((each) => idIn(stampsIn(each)[name]));
    return (
      name in style && ids.some((id) => id && !isCopied(id) && !hadSeen(theirs as MoveRecord, id))
    );
  }

  /**
   * Whether the winner still has the value from where the branches parted, and the loser's author
   * saw and changed it.
   */
  function wasChangedOnBranch(name: string) {
    const base = idIn(stampsIn(theirSpan?.detail)[name]);
    if (!base || ours?.cause !== 'edit' || !ourSpan || ourSpan.kind === 'pasted') return false;
    const isSameBase = isSameValue(
      stampsIn(ourSpan.detail)[name],
      stampsIn(theirSpan?.detail)[name],
    );
    const isPristine =
      isCopied(idIn(winning?.source?.stamps?.[name])) && !wasMarkedOn(theirBranch, name);
    const markings = fork ? recordsMarking(lineage, fork.id, name) : [];
    const hadSeenAll = hadSeen(ours, base) && markings.every(({ id }) => hadSeen(ours, id));
    return hadSeenAll && isPristine && (!isSameBase || !(name in style));
  }

  /** A replay that made the copy may also have restyled it. */
  function wasReplayedOnBranch(name: string) {
    const mentions = lineage.familyOf(copy.id).copies.flatMap(({ id }) => lineage.mentionsOf(id));
    return mentions.some(({ record, span }) => {
      const isOnBranch = span.kind === 'styled' && ourBranch.some((each) => each.record === record);
      return isOnBranch && (Object(span.detail) as Restyling).name === name;
    });
  }

  return styleChanges(winning?.style ?? {}, style)
    .filter(
      ([name]) =>
        wasSetOnBranch(name) ||
        wasChangedOnBranch(name) ||
        wasReplayedOnBranch(name) ||
        wasMarkedOn(ourBranch, name),
    )
    .map(([name, value]) => ({ id: copy.id, name, value }));
}

/** Makes each change on the copy that is in the note. */
export function applyStyles({ ydoc, lineage, recorder }: Arrival, changes: readonly Restyling[]) {
  const lines = new Map<Y.XmlElement, Map<string, [string, unknown][]>>();
  for (const { id, name, value } of changes) {
    // An attachment never changes its file, so a record from another device must not make it do so.
    if (name === 'hash') continue;
    const copyId = lineage.latest(id);
    const copy = itemAt(ydoc, copyId);
    const element = elementIn(copy);
    if (!copy || copy.deleted) continue;
    // A paragraph's attributes mean nothing to a block of code.
    const isSameKind = element?.nodeName === elementIn(itemAt(ydoc, id))?.nodeName;
    if (!isSameKind) continue;
    const line = lineAround(copy);
    if (element) {
      writeAttributes(element, withChanges(readWithoutChildren(element).style, [[name, value]]));
    } else if (line) {
      const inLine = lines.get(line) ?? new Map<string, [string, unknown][]>();
      const earlier = inLine.get(keyOf(copyId)) ?? [];
      inLine.set(keyOf(copyId), [...earlier, [name, value]]);
      lines.set(line, inLine);
    }
  }
  for (const [line, inLine] of lines) {
    const restyled = liveInlines(line).map((node) => {
      const own = inLine.get(sourceKey(node));
      return own ? { ...node, style: withChanges(node.style, own) } : node;
    });
    writeLine(recorder, line, restyled);
  }
}

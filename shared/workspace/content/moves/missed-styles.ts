// Formatting, ticks and other attributes that were changed on a copy which has since been replaced.
import * as Y from 'yjs';
import { readLine, type Arrival } from './arrival.js';
import { liveInlines, sourceKey } from './editing.js';
import { elementIn, idIn, idRange, isSameId, itemAt, keyOf, lineAround, type Id } from './items.js';
import { branchOf, isDeparture, recordsMarking, type Lineage } from './lineage.js';
import type { Loser } from './losers.js';
import { hadSeen, wrote, type MoveRecord } from './records.js';
import {
  isSameValue,
  readShell,
  styleChanges,
  withChanges,
  type Node,
  type Stamps,
  type View,
} from './tree.js';
import { writeLine } from './write-line.js';
import { writeAttributes } from './write-styles.js';

export type Restyling = { id: Id; name: string; value: unknown };

const PLAIN_TEXT: Node = { text: '', style: {} };

/** Returns what reads the style of one character or element as a view has it. */
export function createStyleReader(ydoc: Y.Doc, view: View) {
  const lines = new Map<Y.XmlElement, Node[]>();
  return (id: Id): Node | undefined => {
    const item = itemAt(ydoc, id);
    if (!item || !view(item)) return undefined;
    const element = elementIn(item);
    if (element) return readShell(element, view);
    const line = lineAround(item);
    if (!line) return undefined;
    if (!(item.parent as Y.XmlText)._hasFormatting) return PLAIN_TEXT;
    if (!lines.has(line)) lines.set(line, readLine(line, view));
    // An item is one run.
    return lines.get(line)?.find(({ source }) => source && isSameId(source.id, item.id));
  };
}

/** Changes made here that the arriving records had not seen. It records them, so that only one device acts. */
export function findMissedStyles(arrival: Arrival) {
  const { ydoc, lineage, recorder, wasKnown, wasLive } = arrival;
  const readBefore = createStyleReader(ydoc, wasLive);
  const details = new Map<string, object>();
  const found: Restyling[] = [];

  function wasRemovedHere(id: Id | undefined) {
    const item = id && wasKnown(id) ? itemAt(ydoc, id) : undefined;
    return item !== undefined && !wasLive(item);
  }

  /** The end of a mark has a stamp too, and ending one twice is no change. */
  function wasMarkHere(id: Id | undefined) {
    const content = id && wasKnown(id) ? itemAt(ydoc, id)?.content : undefined;
    return content instanceof Y.ContentFormat && content.value !== null;
  }

  function isReplayed(id: Id, name: string, stamp: Id | undefined) {
    return lineage.mentionsOf(id).some(({ record, span }) => {
      const isSameName =
        span.kind === 'styled' && (span.detail as Restyling | undefined)?.name === name;
      return isSameName && (!stamp || hadSeen(record, stamp));
    });
  }

  function check(record: MoveRecord, id: Id, length: number, theirStamps: Stamps) {
    const node = readBefore(id);
    if (!node) return;
    const stamps = node.source?.stamps ?? {};
    for (const name of Object.keys({ ...stamps, ...theirStamps })) {
      const value = node.style[name] ?? null;
      const ours = idIn(stamps[name]);
      const theirs = idIn(theirStamps[name]);
      const unseen = ours && !hadSeen(record, ours) ? ours : undefined;
      const isMarked = (each?: Id) => each && recordsMarking(lineage, each, name).length > 0;
      // A marker also goes when the characters that it marked do.
      const wasUnset = wasRemovedHere(theirs) && (isMarked(id) || !isMarked(theirs));
      const isMissed = wasUnset || (unseen && (value !== null || wasMarkHere(theirs)));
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

  /** What was changed while it was on someone's clipboard. */
  function recall(id: Id, length: number) {
    for (const { span } of lineage.mentionsOf(id)) {
      const { name, value } = Object(span.detail) as Partial<Restyling>;
      if (span.kind !== 'styled' || typeof name !== 'string') continue;
      for (const each of idRange(id, length)) found.push({ id: each, name, value });
    }
  }

  for (const record of arrival.records) {
    for (const span of record.spans) {
      for (const { id, length } of lineage.stretches(span.from, span.length)) {
        if (isDeparture(span)) check(record, id, length, Object(span.detail) as Stamps);
        else if (span.kind === 'pasted') recall(id, length);
      }
    }
  }
  return found;
}

const stampsIn = (detail: unknown) => Object(detail) as Stamps;

/** What was changed on a losing copy's branch, which the winner's never got. */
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

  function wasSetOnBranch(name: string) {
    const stamps = [node?.source?.stamps, ...ourBranch.map(({ span }) => span?.detail)];
    const ids = stamps.map((each) => idIn(stampsIn(each)[name]));
    return (
      name in style && ids.some((id) => id && !isCopied(id) && !hadSeen(theirs as MoveRecord, id))
    );
  }

  /** The winner has it as it was at the fork, and the loser's author had seen that. */
  function wasChangedOnBranch(name: string) {
    const base = idIn(stampsIn(theirSpan?.detail)[name]);
    if (!base || ours?.cause !== 'edit' || !ourSpan || ourSpan.kind === 'pasted') return false;
    const isSameBase = isSameValue(
      stampsIn(ourSpan.detail)[name],
      stampsIn(theirSpan?.detail)[name],
    );
    const isPristine = isCopied(idIn(winning?.source?.stamps?.[name]));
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

  const wasMarkedOnBranch = (name: string) =>
    ourBranch.some(({ id }) => recordsMarking(lineage, id, name).length > 0);

  return styleChanges(winning?.style ?? {}, style)
    .filter(
      ([name]) =>
        wasSetOnBranch(name) ||
        wasChangedOnBranch(name) ||
        wasReplayedOnBranch(name) ||
        wasMarkedOnBranch(name),
    )
    .map(([name, value]) => ({ id: copy.id, name, value }));
}

/** Makes each change on the copy that is in the note. */
export function applyStyles({ ydoc, lineage, recorder }: Arrival, changes: readonly Restyling[]) {
  const lines = new Map<Y.XmlElement, Map<string, [string, unknown][]>>();
  for (const { id, name, value } of changes) {
    // An attachment never changes its file, and must not on another device's word.
    if (name === 'hash') continue;
    const copyId = lineage.latest(id);
    const copy = itemAt(ydoc, copyId);
    const element = elementIn(copy);
    // A paragraph's attributes mean nothing to a block of code.
    if (!copy || copy.deleted || element?.nodeName !== elementIn(itemAt(ydoc, id))?.nodeName) {
      continue;
    }
    const line = lineAround(copy);
    if (element) {
      writeAttributes(element, withChanges(readShell(element).style, [[name, value]]));
    } else if (line) {
      const inLine = lines.get(line) ?? new Map<string, [string, unknown][]>();
      inLine.set(keyOf(copyId), [...(inLine.get(keyOf(copyId)) ?? []), [name, value]]);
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

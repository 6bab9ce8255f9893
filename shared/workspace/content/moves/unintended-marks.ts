// Yjs stores a mark as a marker at each end. When two changes move the markers of one text, a mark
// can come to reach too far or stop short, on characters that neither meant to restyle.
import type * as Y from 'yjs';
import type { Id } from '../../yjs/ids.js';
import { inlinesById, type Arrival } from './arrival.js';
import { liveInlines, sourceKey } from './editing.js';
import { recordsMarking } from './lineage.js';
import type { Restyling } from './missed-styles.js';
import { hadSeen, idIn, wrote, type MoveRecord } from './records.js';
import type { Mention } from './span-index.js';
import { isRun, isSameValue, sourceId, styleChanges, type Node } from './tree.js';

const stampOf = ({ source }: Node, name: string) => idIn(source?.stamps?.[name]);

/**
 * The restylings that undo unintended changes of marks in a live line. Only a device that had the
 * line before the updates arrived can detect those changes.
 */
export function findUnintendedMarks({ lineage, records, wasLive }: Arrival, line: Y.XmlElement) {
  const markedBy = (id: Id | undefined, name: string) =>
    (id ? recordsMarking(lineage, id, name) : []).filter((record) => records.includes(record));

  /** Whether an arriving record meant to give a character another value for a mark. */
  function isRestyled(id: Id, name: string, value: unknown) {
    const mentions = lineage.familyOf(id).copies.flatMap((copy) => lineage.mentionsOf(copy.id));
    const arriving = mentions.filter(({ record }) => records.includes(record));
    const isRepeat = ({ span }: Mention) =>
      span.kind === 'styled' && isSameValue(span.detail, { name, value });
    const repeating = arriving.filter(isRepeat).map(({ record }) => record);
    return arriving.some(({ record, span }) => {
      const isChange = span.kind === 'styled' || (span.kind === 'marked' && span.detail === name);
      return isChange && !repeating.includes(record);
    });
  }

  function isUnintended(was: Node, now: Node, name: string) {
    const id = sourceId(now);
    if (isRestyled(id, name, was.style[name] ?? null)) return false;
    const marker = stampOf(now, name);
    const wroteMarker = (record: MoveRecord) => marker !== undefined && wrote(record, marker);
    const causes = [...records.filter(wroteMarker), ...markedBy(stampOf(was, name), name)];
    // What was typed meanwhile takes the marks of the text around it.
    const wasMovedHere = lineage.makerOf(id)?.cause === 'edit';
    return causes.some((record) => wasMovedHere || hadSeen(record, id));
  }

  if (records.length === 0) return [];
  const before = inlinesById(line, wasLive);
  return liveInlines(line).flatMap((now): Restyling[] => {
    const was = before.get(sourceKey(now));
    if (!was || !isRun(now)) return [];
    return styleChanges(now.style, was.style)
      .filter(([name]) => isUnintended(was, now, name))
      .map(([name, value]) => ({ id: sourceId(now), name, value }));
  });
}

// Yjs stores a mark as a marker at each end. When two changes move the markers of one text, a mark
// can come to reach too far or stop short, on characters that neither meant to restyle.
import type * as Y from 'yjs';
import { inlinesById, type Arrival } from './arrival.js';
import { liveInlines, sourceKey } from './editing.js';
import { idIn, type Id } from './items.js';
import { recordsMarking, recordsSaying } from './lineage.js';
import type { Restyling } from './missed-styles.js';
import { hadSeen, wrote, type MoveRecord } from './records.js';
import { isRun, styleChanges, type Node, type Source } from './tree.js';

const stampOf = ({ source }: Node, name: string) => idIn(source?.stamps?.[name]);

/** What undoes such changes in a live line. Only a device that had the line before can see them. */
export function findStrayMarks({ lineage, records, wasLive }: Arrival, line: Y.XmlElement) {
  const markedBy = (id: Id | undefined, name: string) =>
    (id ? recordsMarking(lineage, id, name) : []).filter((record) => records.includes(record));

  const isRestyled = (id: Id, name: string) =>
    markedBy(id, name).length > 0 ||
    recordsSaying(lineage, id, 'styled').some((record) => records.includes(record));

  function isStray(was: Node, now: Node, name: string) {
    const { id } = now.source as Source;
    if (lineage.familyOf(id).copies.some((copy) => isRestyled(copy.id, name))) return false;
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
      .filter(([name]) => isStray(was, now, name))
      .map(([name, value]) => ({ id: (now.source as Source).id, name, value }));
  });
}

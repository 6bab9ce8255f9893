import * as Y from 'yjs';
import type { DocKey } from '../storage/update-log.js';
import type { ReceiverContext } from './receiver.js';

const QUIET_MS = 3000;
/** Someone who never pauses is still checked after this many entries. */
const MAX_EDITS = 400;
const SLACK = { ratio: 1.25, bytes: 1024 };
const LEFTOVER_ENTRIES = 20;
const LARGE_BYTES = 256 * 1024;

type Doc = DocKey['doc'];

/** No more than the bytes of a doc's state, and far quicker to find than those. */
function leastSizeOf({ store }: Y.Doc) {
  let size = 0;
  for (const structs of store.clients.values()) {
    for (const struct of structs) {
      const content = struct instanceof Y.Item ? struct.content : undefined;
      // An item has at least a byte of flags, two that say where it is, and one of content.
      size += content ? 4 : 2;
      if (content instanceof Y.ContentString) {
        size += content.str.length;
      } else if (content instanceof Y.ContentType && content.type instanceof Y.XmlElement) {
        size += content.type.nodeName.length;
      }
    }
  }
  return size;
}

/**
 * Has a doc's entries replaced by its state once they take clearly more room than that would.
 * Whoever edits a doc does this for it, and only edits start it, so devices never take turns.
 */
export function createCompactor(
  { space, log, ledger, isGone }: ReceiverContext,
  onQueued: () => void,
) {
  const edited = new Map<Doc, { count: number; timer: NodeJS.Timeout }>();

  function check(doc: Doc) {
    clearTimeout(edited.get(doc)?.timer);
    edited.delete(doc);
    const room = ledger.roomOf(doc);
    if (room === undefined || isGone(doc) || ledger.isWholeDue(doc)) return;
    const footprint = ledger.footprint(room, doc);
    if (footprint <= SLACK.bytes) return;
    const key = { space, doc };
    const fits = (stateSize: number) => footprint <= stateSize * SLACK.ratio + SLACK.bytes;
    try {
      // Encoding many rows holds up typing. Those wait until the log's own compaction shows a gain.
      const stored = doc === 'workspace' ? log.storedSize(key) : 0;
      if (stored > LARGE_BYTES && fits(stored)) return;
      if (log.isOpen(key) && fits(leastSizeOf(log.view(key)))) return;
      if (fits(log.stateOf(key).length)) return;
      ledger.queue(doc, null);
      onQueued();
    } catch (error) {
      console.error('Could not compact a note on the relay:', error);
    }
  }

  function noteEdit(doc: Doc) {
    const { count = 0, timer } = edited.get(doc) ?? {};
    clearTimeout(timer);
    edited.set(doc, {
      count: count + 1,
      timer: setTimeout(() => check(doc), count < MAX_EDITS ? QUIET_MS : 0),
    });
  }

  return {
    noteEdit,
    /** Takes up docs that a device left uncompacted when it quit. */
    resume: () => ledger.docsWithManyEntries(LEFTOVER_ENTRIES).forEach(noteEdit),
    flush: () => [...edited.keys()].forEach(check),
    close: () => edited.forEach(({ timer }) => clearTimeout(timer)),
  };
}

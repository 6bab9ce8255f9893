import * as Y from 'yjs';
import { Refusal } from './limits.js';
import { CLOSE, LOG } from '../shared/workspace/sync/protocol.js';

/** Refuses all but sealed entries, and says how an update stands to what the room has. */
export function inspect(ydoc: Y.Doc, update: Uint8Array) {
  const { structs, ds } = Y.decodeUpdate(update);
  const clocks = new Map<number, number>();
  const held = (client: number) =>
    Math.max(clocks.get(client) ?? 0, Y.getState(ydoc.store, client));
  const neighbours: (Y.ID | null)[] = [];
  let hasGap = false;

  for (const struct of structs) {
    const { client, clock } = struct.id;
    hasGap ||= struct instanceof Y.Skip || clock > held(client);
    clocks.set(client, clock + struct.length);
    if (!(struct instanceof Y.Item)) continue;
    neighbours.push(struct.origin, struct.rightOrigin);
    const isEntry =
      struct.content instanceof Y.ContentBinary || struct.content instanceof Y.ContentDeleted;
    if (
      !isEntry ||
      struct.parentSub !== null ||
      (struct.parent !== null && (struct.parent as unknown) !== LOG)
    ) {
      throw new Refusal(
        CLOSE.malformed,
        `A room holds only a Y.Array of binary entries named "${LOG}".`,
      );
    }
  }

  return {
    hasEntries: structs.length > 0,
    hasDeletions: ds.clients.size > 0,
    /** Some of its author's earlier entries are missing. */
    hasGap,
    /** It follows or deletes an entry that the room lacks. */
    isEarly:
      hasGap ||
      neighbours.some((id) => id !== null && id.clock >= held(id.client)) ||
      [...ds.clients].some(([client, spans]) =>
        spans.some(({ clock, len }) => clock + len > held(client)),
      ),
  };
}

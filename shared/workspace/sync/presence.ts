import { type } from 'arktype';
import type { Awareness } from 'y-protocols/awareness';
import { Presence, type Peer } from '../../notes/sync.js';
import type { SpaceKeys } from './keys.js';

/** Who is where in one space, as sealed states in y-websocket's awareness. */
export function createPresence(keys: SpaceKeys, onChange: () => void) {
  let awareness: Awareness | undefined;
  let own: Presence | null = null;

  // Even an absent device has a state: renewing it is what keeps an idle connection alive.
  const publish = () =>
    awareness?.setLocalState(
      own
        ? { sealed: keys.seal('presence', Buffer.from(JSON.stringify(own))).toString('base64') }
        : {},
    );

  function open(sealed: unknown) {
    const plain =
      typeof sealed === 'string' && keys.open('presence', Buffer.from(sealed, 'base64'));
    try {
      const presence = plain && Presence(JSON.parse(Buffer.from(plain).toString()));
      return presence && !(presence instanceof type.errors) ? presence : undefined;
    } catch {
      return undefined;
    }
  }

  return {
    attach(next: Awareness) {
      awareness = next;
      next.on('change', (_changes: unknown, origin: unknown) => origin === 'local' || onChange());
      publish();
      onChange();
    },
    /** After a reconnection, others take a state only if it is newer than the one they dropped. */
    renew: publish,
    set(next: Presence | null) {
      if (own === null && next === null) return;
      own = next;
      publish();
    },
    /** No other device is connected to this space. */
    isAlone: () => (awareness?.getStates().size ?? 0) <= 1,
    peers: (): Peer[] =>
      [...(awareness?.getStates() ?? [])].flatMap(([id, state]) => {
        const presence = id !== awareness?.clientID && open((state as { sealed?: unknown }).sealed);
        return presence ? [{ ...presence, id }] : [];
      }),
  };
}

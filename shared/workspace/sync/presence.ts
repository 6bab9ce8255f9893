import type { Awareness } from 'y-protocols/awareness';
import { decodeUtf8, encodeUtf8, fromBase64, toBase64 } from '../bytes.js';
import type { SpaceKeys } from './keys.js';

/** What another device says of itself. `value` is any JSON, so the reader must check it. */
export type PeerState = { id: number; value: unknown };

/** Who is where in one space, as sealed states in y-websocket's awareness. */
export type Presence = {
  /** Starts to use a new connection's awareness. */
  attach: (awareness: Awareness) => void;
  /** After a reconnection, others take a state only if it is newer than the one they dropped. */
  renew: () => void;
  /** Tells the others a JSON value, or with `null` that this device has nothing to show. */
  set: (value: object | null) => void;
  /** No other device is connected to this space. */
  isAlone: () => boolean;
  peers: () => PeerState[];
};

export function createPresence(keys: SpaceKeys, onChange: () => void): Presence {
  let awareness: Awareness | undefined;
  let own: object | null = null;
  /** `own` has changed while there was nobody to tell. */
  let isUnpublished = false;

  const isAlone = () => (awareness?.getStates().size ?? 0) <= 1;

  function seal(value: object) {
    return toBase64(keys.seal('presence', encodeUtf8(JSON.stringify(value))));
  }

  function open(sealed: unknown): unknown {
    if (typeof sealed !== 'string') return undefined;
    try {
      const plain = keys.open('presence', fromBase64(sealed));
      return plain && JSON.parse(decodeUtf8(plain));
    } catch {
      return undefined;
    }
  }

  function publish() {
    isUnpublished = false;
    // Even with nothing to show there is a state: renewing it is what keeps an idle connection alive.
    awareness?.setLocalState(own ? { sealed: seal(own) } : {});
  }

  return {
    attach(next) {
      awareness = next;
      next.on('change', (_changes: unknown, origin: unknown) => {
        if (origin === 'local') return;
        if (isUnpublished) publish();
        onChange();
      });
      publish();
      onChange();
    },
    renew: publish,
    set(next) {
      if (own === null && next === null) return;
      // A cursor moves with every keystroke. Whoever comes is told where it is then.
      isUnpublished = own !== null && next !== null && isAlone();
      own = next;
      if (!isUnpublished) publish();
    },
    isAlone,
    peers() {
      const peers: PeerState[] = [];
      for (const [id, state] of awareness?.getStates() ?? []) {
        const value = id === awareness?.clientID ? undefined : open(state.sealed);
        if (value !== undefined) peers.push({ id, value });
      }
      return peers;
    },
  };
}

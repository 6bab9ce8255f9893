// What a relay needs of its storage: SQLite for one process, PostgreSQL for any number.

/** One client's awareness state, as JSON. The state `null` means that it has left. */
export type Presence = { client: number; clock: number; state: string };

/** What the other relays on the same store do in a room. */
export type RoomListener = {
  /** There may be updates to read. */
  onStale: () => void;
  onPresence: (relay: string, presence: Presence) => void;
  /** Another relay has opened the room, and does not know who is here. */
  onAsked: () => void;
  onRelayGone: (relay: string) => void;
};

/** The most that a room, and all of its space's attachments, may hold after a write. */
export type Caps = { roomBytes: number; fileBytes: number };

/** One room as a list of Yjs updates. Calls must not overlap. A write resolves once committed. */
export type StoredRoom = {
  /** In bytes: exact after a compaction, and too high until the next. */
  readonly size: number;
  readonly count: number;
  /** Another relay is known to have written something that has not been read. */
  readonly isBehind: boolean;
  /** All that was committed before this call and has not been read. It may repeat what has. */
  readNew: () => Promise<Uint8Array[]>;
  /** Throws a Refusal if another relay has used up the room that the caller counted on. */
  append: (update: Uint8Array, caps: Caps) => Promise<void>;
  /** Puts one update in place of all that has been read. */
  replace: (state: Uint8Array) => Promise<void>;
  /** The size of all the attachments in the room's space. */
  fileBytes: () => Promise<number>;
  announce: (presence: Presence) => void;
  close: () => void;
};

export type RelayStore = {
  readonly accessToken: string;
  readonly isUp: boolean;
  /** What clients are told when the store fails. */
  failure: string;
  hasSpace: (id: string) => Promise<boolean>;
  addSpace: (id: string) => Promise<void>;
  /** A room is open at most once at a time. */
  openRoom: (name: string, listener: RoomListener) => StoredRoom;
  close: () => Promise<void>;
};

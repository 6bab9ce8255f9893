// What a relay needs of its storage: SQLite for one process, PostgreSQL for any number.

/** One client's awareness state, as JSON. The state `null` means that it has left. */
export type Presence = { client: number; clock: number; state: string };

/** What the other relays on the same store do in a room. */
export type RoomListener = {
  /** There may be updates to read. */
  onStale: () => void;
  onPresence: (relay: string, presence: Presence) => void;
  /** Another relay has opened the room, and does not know who is here. */
  onPresenceRequest: () => void;
  onRelayGone: (relay: string) => void;
  /** Someone has closed the room's space, through another relay. */
  onSpaceClosed: () => void;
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
  /** The whole room. `hasUnread` says that it holds writes by other relays that had not been read. */
  readAll: () => Promise<{ updates: Uint8Array[]; hasUnread: boolean }>;
  /** All that was committed before this call and has not been read. It may repeat what has. */
  readNew: () => Promise<Uint8Array[]>;
  /** Throws a Refusal if another relay has used up the room that the caller counted on. */
  append: (update: Uint8Array, caps: Caps) => Promise<void>;
  /** Puts one update in place of all that has been read. */
  replace: (state: Uint8Array) => Promise<void>;
  /** The size of all the attachments in the room's space. */
  fileBytes: () => Promise<number>;
  announce: (presence: Presence) => void;
  announceSpaceClosed: () => void;
  close: () => void;
};

/** The hashes of two tokens that a space may have, beside the one that its id is the hash of. */
export type SpaceRecord = {
  /** Of the token that may read, but not write. */
  viewer: string | null;
  /** Of the token that closed the space. From then on, only that token may write. */
  closer: string | null;
};

export type RelayStore = {
  readonly accessToken: string;
  readonly isUp: boolean;
  /** What clients are told when the store fails. */
  failure: string;
  /** `undefined` if the space has not been added. */
  readSpace: (id: string) => Promise<SpaceRecord | undefined>;
  /** Adds the space if need be, and fills in the hashes that it lacks. A hash never changes. */
  fillSpace: (id: string, record: SpaceRecord) => Promise<SpaceRecord>;
  /** A room is open at most once at a time. */
  openRoom: (name: string, listener: RoomListener) => StoredRoom;
  close: () => Promise<void>;
};

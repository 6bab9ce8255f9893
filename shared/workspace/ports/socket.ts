import type { Awareness } from 'y-protocols/awareness';

/** What a client shows a relay. docs/protocol.md says what each allows. */
export type Tokens = {
  spaceToken?: string;
  viewToken?: string;
  accessToken?: string;
  closingToken?: string;
};

/** `code` is the WebSocket's close code, or 0 if there was none. `reason` is a sentence. */
export type SocketClose = { code: number; reason: string };

export type RoomSocketOptions = {
  /** The relay's ws: or wss: address. */
  url: string;
  roomName: string;
  tokens: Tokens;
  /** What the client has seen of the room. Each connection opens by asking for the rest. */
  stateVector: () => Map<number, number>;
  /** Takes one of y-websocket's sync messages. If it throws, the connection is dropped. */
  onSyncMessage: (step: number, payload: Uint8Array) => void;
  /** Called when a connection ends or an attempt fails, but not after `close`. */
  onClose: (close: SocketClose) => void;
  shouldReconnect: (code: number) => boolean;
};

/** A y-websocket connection to one room, which reconnects by itself and carries presence. */
export type RoomSocket = {
  awareness: Awareness;
  /** Does nothing while there is no connection. */
  sendSyncMessage: (step: number, payload: Uint8Array) => void;
  /** Until this is called, each attempt to connect waits longer than the last. */
  resetBackoff: () => void;
  /** Ends the present connection, for this reason. Another follows after the usual wait. */
  drop: (reason: string) => void;
  close: () => void;
};

/** How a runtime reaches relays. */
export type Network = {
  openRoomSocket: (options: RoomSocketOptions) => RoomSocket;
  /** Resolves to the JSON at a relay's `/health`. Rejects if there is none, or no answer soon. */
  readHealth: (url: string, tokens: Tokens) => Promise<unknown>;
};

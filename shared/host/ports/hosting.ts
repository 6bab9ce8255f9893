import type { RelayAddress } from '../../workspace/sync/relay-address.js';

/** A relay that runs inside this program. */
export type HostedRelay = {
  /** How this device reaches it. */
  address: RelayAddress;
  /** How other devices reach it. That changes with the computer's network. */
  publicUrl: () => string;
  close: () => Promise<void>;
};

/** Gives the answer to a search for this name, or `undefined` if the name means nothing here. */
export type AnswerSearch = (name: string) => Uint8Array | undefined;

/** Running a relay in this program, and finding one that runs on another computer nearby. */
export type Hosting = {
  /** Rejects, saying why, if a relay cannot run here. While it runs, it answers searches. */
  start: (answerSearch: AnswerSearch) => Promise<HostedRelay>;
  /** Stays the same when the data folder is renamed, and differs in a copy of it. */
  folderId: () => string;
  /** Asks the local network, and resolves to the answers that come soon. Anyone may have sent them. */
  search: (name: string) => Promise<Uint8Array[]>;
};

// What the page and its worker say to each other.
import type { HostEvent, Reply } from '../shared/ipc.js';

export type ToWorker =
  | { kind: 'request'; id: number; name: string; input: unknown }
  /** Commits all, and gives up the storage. It is refused if something cannot be saved, unless `isForced`. */
  | { kind: 'close'; id: number; isForced: boolean }
  /** Asks for the address of a link's relay. Nothing connects to it. */
  | { kind: 'readRelay'; id: number; link: string }
  | { kind: 'firstScreen'; markup: string }
  /** The page is on show again, or the network is back. */
  | { kind: 'wake' };

export type FromWorker =
  | { kind: 'opened'; isInMemory: boolean; isNew: boolean }
  | { kind: 'failed'; reason: string }
  | { kind: 'reply'; id: number; reply: Reply }
  | { kind: 'event'; event: HostEvent }
  /** Whether this browser holds something that no relay has. */
  | { kind: 'unsent'; hasUnsent: boolean };

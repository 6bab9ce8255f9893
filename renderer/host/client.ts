import type {
  Bridge,
  BrowserBridge,
  HostEvent,
  HostEvents,
  Reply,
  RequestName,
  Requests,
} from '../../shared/ipc.js';
import { createSignal, type Unsubscribe } from '../../shared/workspace/signal.js';

type Output<TName extends RequestName> = Requests[TName] extends (
  input: never,
) => Promise<infer TValue>
  ? TValue
  : never;

/** A window's way to the host. */
export type HostClient = {
  /** The host takes a window's requests in order. A failure rejects with the host's own message. */
  request: <TName extends RequestName>(
    name: TName,
    input: Parameters<Requests[TName]>[0],
  ) => Promise<Output<TName>>;
  /** Imports files that were dropped on the page. */
  importDropped: (files: File[], jobId: string) => Promise<Output<'importDropped'>>;
  on: <TName extends keyof HostEvents>(
    name: TName,
    listener: (payload: HostEvents[TName]) => void,
  ) => Unsubscribe;
  /** `undefined` on the desktop. */
  browser: BrowserBridge | undefined;
};

function valueOf<TName extends RequestName>(reply: Reply) {
  if ('error' in reply) throw new Error(reply.error);
  return reply.value as Output<TName>;
}

export function createHostClient(bridge: Bridge): HostClient {
  // The bridge copies every event for each of its listeners, so it gets only one.
  const events = createSignal<HostEvent>();
  bridge.onEvent(events.emit);

  return {
    browser: bridge.browser,
    async request<TName extends RequestName>(
      name: TName,
      input: Parameters<Requests[TName]>[0],
    ): Promise<Output<TName>> {
      return valueOf<TName>(await bridge.request(name, input));
    },
    importDropped: async (files: File[], jobId: string) =>
      valueOf<'importDropped'>(await bridge.importDropped(files, jobId)),
    on: <TName extends keyof HostEvents>(
      name: TName,
      listener: (payload: HostEvents[TName]) => void,
    ) =>
      events.subscribe((event) => {
        if (event.name === name) listener(event.payload as HostEvents[TName]);
      }),
  };
}

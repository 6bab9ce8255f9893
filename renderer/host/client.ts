import type {
  Bridge,
  HostEvent,
  HostEvents,
  Reply,
  RequestName,
  Requests,
} from '../../shared/ipc.js';
import { createSignal } from '../../shared/workspace/signal.js';

type Output<TName extends RequestName> = Requests[TName] extends (
  input: never,
) => Promise<infer TValue>
  ? TValue
  : never;

function valueOf<TName extends RequestName>(reply: Reply) {
  if ('error' in reply) throw new Error(reply.error);
  return reply.value as Output<TName>;
}

export function createHostClient(bridge: Bridge) {
  // One listener on the bridge, which copies an event for each.
  const events = createSignal<HostEvent>();
  bridge.onEvent(events.emit);

  return {
    /** Rejects with the host's own message if the request fails. */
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

export type HostClient = ReturnType<typeof createHostClient>;

import { createHostClient } from '../../renderer/host/client.js';
import type { Bridge, BrowserBridge, HostEvent, Reply, RequestName } from '../../shared/ipc.js';
import { messageOf } from '../../shared/workspace/errors.js';
import { createSignal } from '../../shared/workspace/signal.js';
import { tabLink } from './links.js';
import { createPageRequests } from './page-requests.js';
import type { WorkerClient } from './worker-client.js';

export type PageBridge = Bridge & {
  /** Hands the interface a `russet://` link, as the desktop does with one that is opened from outside. */
  openAddress: (link: string) => void;
};

export function createBridge(worker: WorkerClient, browser: BrowserBridge): PageBridge {
  const events = createSignal<HostEvent>();
  worker.onEvent(events.emit);

  async function request(name: RequestName, input: unknown): Promise<Reply> {
    if (!Object.hasOwn(ownRequests, name)) return worker.request(name, input);
    try {
      return { value: await ownRequests[name as keyof typeof ownRequests](input as never) };
    } catch (error) {
      return { error: messageOf(error) };
    }
  }

  const bridge: PageBridge = {
    request,
    importDropped: async () => ({ error: 'Importing takes the desktop app.' }),
    onEvent: events.subscribe,
    browser,
    openAddress: (payload) => events.emit({ name: 'address', payload }),
  };

  const ownRequests = {
    ...createPageRequests(createHostClient(bridge).request),
    async joinInvite(input: { link: string }) {
      const reply = await worker.request('joinInvite', input);
      if ('error' in reply) throw new Error(reply.error);
      if (browser.status().storage === 'memory') tabLink.write(input.link);
      return reply.value;
    },
  };

  return bridge;
}

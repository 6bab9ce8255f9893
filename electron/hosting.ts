import { statSync } from 'node:fs';
import { networkInterfaces } from 'node:os';
import type { RelayOptions } from '../relay/server.js';
import type { AnswerSearch, HostedRelay, Hosting } from '../shared/host/ports/hosting.js';
import { webClientDir } from './web-client.js';

export type HostingOptions = Pick<RelayOptions, 'host' | 'port'>;

/** The interfaces of containers and virtual machines, which other computers cannot reach. */
const VIRTUAL_INTERFACE = /^(docker|br-|veth|virbr|vmnet|vboxnet|vEthernet)/;

const loadSearching = () => import('../node/network/local-search.js');

/** The address by which others on the network reach this computer. */
function networkAddress() {
  const addresses = Object.entries(networkInterfaces())
    .filter(([name]) => !VIRTUAL_INTERFACE.test(name))
    .flatMap(([, each]) => each ?? [])
    .filter(({ family, internal }) => family === 'IPv4' && !internal)
    .map(({ address }) => address);
  return addresses.find((address) => address.startsWith('192.168.')) ?? addresses[0] ?? '127.0.0.1';
}

/** Runs a relay inside the app, on every network interface unless `host` names one. */
async function hostRelay(
  dataDir: string,
  options: HostingOptions,
  answerSearch: AnswerSearch,
): Promise<HostedRelay> {
  const { RUSSET_HOST_ADDRESS, RUSSET_HOST_PORT } = process.env;
  const host = options.host ?? (RUSSET_HOST_ADDRESS || '0.0.0.0');
  const port = options.port ?? (Number(RUSSET_HOST_PORT) || undefined);
  const { startRelay } = await import('../relay/server.js');
  const relay = await startRelay({ dataDir, host, port, clientDir: webClientDir() });
  const isEverywhere = host === '0.0.0.0';
  // The address of a relay that listens on one interface does not change.
  const stopAnswering = isEverywhere
    ? (await loadSearching()).answerSearches(answerSearch)
    : undefined;
  return {
    address: {
      url: isEverywhere ? `ws://127.0.0.1:${relay.port}` : relay.url,
      accessToken: relay.accessToken,
    },
    publicUrl: () => (isEverywhere ? `ws://${networkAddress()}:${relay.port}` : relay.url),
    close() {
      stopAnswering?.();
      return relay.close();
    },
  };
}

export function createHosting(dataDir: string, options: HostingOptions): Hosting {
  return {
    start: (answerSearch) => hostRelay(dataDir, options, answerSearch),
    folderId: () => String(statSync(dataDir, { bigint: true }).ino),
    search: async (name) => (await loadSearching()).searchLocalNetwork(name),
  };
}

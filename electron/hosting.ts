import { networkInterfaces } from 'node:os';
import type { RelayOptions } from '../relay/server.js';

export type HostingOptions = Pick<RelayOptions, 'host' | 'port'>;

/** The address by which others on the network reach this computer. */
function networkAddress() {
  const addresses = Object.entries(networkInterfaces())
    .filter(([name]) => !/^(docker|br-|veth|virbr|vmnet|vboxnet|vEthernet)/.test(name))
    .flatMap(([, each]) => each ?? [])
    .filter(({ family, internal }) => family === 'IPv4' && !internal)
    .map(({ address }) => address);
  return addresses.find((address) => address.startsWith('192.168.')) ?? addresses[0] ?? '127.0.0.1';
}

/** Runs a relay inside the app, on every network interface unless `host` names one. */
export async function hostRelay(dataDir: string, options: HostingOptions) {
  const { RUSSET_HOST_ADDRESS, RUSSET_HOST_PORT } = process.env;
  const { host = RUSSET_HOST_ADDRESS || '0.0.0.0', port = Number(RUSSET_HOST_PORT) || undefined } =
    options;
  const { startRelay } = await import('../relay/server.js');
  const relay = await startRelay({ dataDir, host, port });
  const isEverywhere = host === '0.0.0.0';
  return {
    target: {
      url: isEverywhere ? `ws://127.0.0.1:${relay.port}` : relay.url,
      accessToken: relay.accessToken,
    },
    publicUrl: () => (isEverywhere ? `ws://${networkAddress()}:${relay.port}` : relay.url),
    close: relay.close,
  };
}

export type HostedRelay = Awaited<ReturnType<typeof hostRelay>>;

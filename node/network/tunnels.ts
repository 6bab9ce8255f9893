// Asks a proxy, over a socket that is connected to it, to pass everything on to a relay.
import { once } from 'node:events';
import { request, type IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import { unescape } from 'node:querystring';
import { hostnameOf, portOf } from './routes.js';

const SOCKS_PORT = 1080;

const isSocks = (proxy: URL) => proxy.protocol.startsWith('socks');

export const proxyPortOf = (proxy: URL) =>
  isSocks(proxy) ? Number(proxy.port) || SOCKS_PORT : portOf(proxy);

async function openHttpTunnel(socket: Socket, proxy: URL, relay: URL) {
  const destination = `${relay.hostname}:${portOf(relay)}`;
  const headers: Record<string, string> = { host: destination, connection: 'keep-alive' };
  if (proxy.username) {
    const credentials = Buffer.from(unescape(`${proxy.username}:${proxy.password}`));
    headers['proxy-authorization'] = `Basic ${credentials.toString('base64')}`;
  }
  const asking = request({
    method: 'CONNECT',
    path: destination,
    headers,
    createConnection: () => socket,
  });
  const [{ statusCode = 0 }] = (await once(asking.end(), 'connect')) as [IncomingMessage];
  if (statusCode === 407) throw new Error('It needs a name and password, or refused those given.');
  if (statusCode >= 300) throw new Error(`It answered with status ${statusCode}.`);
}

async function openSocksTunnel(socket: Socket, proxy: URL, relay: URL) {
  const { SocksClient } = await import('socks');
  await SocksClient.createConnection({
    command: 'connect',
    existing_socket: socket,
    destination: { host: hostnameOf(relay), port: portOf(relay) },
    proxy: {
      type: proxy.protocol.startsWith('socks4') ? 4 : 5,
      host: hostnameOf(proxy),
      port: proxyPortOf(proxy),
      userId: unescape(proxy.username),
      password: unescape(proxy.password),
    },
  });
}

/** Once this resolves, the socket leads to the relay. The proxy looks up the relay's name. */
export const openTunnel = (socket: Socket, proxy: URL, relay: URL) =>
  isSocks(proxy) ? openSocksTunnel(socket, proxy, relay) : openHttpTunnel(socket, proxy, relay);

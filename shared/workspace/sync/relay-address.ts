import type { Network } from '../ports/socket.js';

/** Where a space syncs. The access token is for adding spaces, so a guest has none. */
export type RelayAddress = { url: string; accessToken?: string };

/** A relay, and the network over which to reach it. A closing token closes the space that is used. */
export type RelayTarget = RelayAddress & { network: Network; closingToken?: string };

// `URL` has already written an IP address in its usual form, with brackets for IPv6.
const IP_ADDRESS = /^([\d.]+|\[.*\])$/;
const LOOPBACK = /^(127\.[\d.]+|\[::1\]|(.+\.)?localhost)$/;
const PRIVATE_NETWORKS = [
  /^10\./,
  /^100\.(6[4-9]|[7-9]\d|1[01]\d|12[0-7])\./,
  /^169\.254\./,
  /^172\.(1[6-9]|2\d|3[01])\./,
  /^192\.168\./,
  /^\[f[cd][\da-f]{2}:/,
  /^\[fe[89ab][\da-f]:/,
];

export const isOnThisComputer = (url: string) => LOOPBACK.test(new URL(url).hostname);

/** Whether a URL names a private address, a name with no dot, or a name that ends in `.local`. */
export function isOnLocalNetwork(url: string) {
  const { hostname } = new URL(url);
  if (IP_ADDRESS.test(hostname)) return PRIVATE_NETWORKS.some((network) => network.test(hostname));
  return !hostname.includes('.') || hostname.endsWith('.local');
}

/** A typed address as a ws: or wss: URL. With no scheme, only a local address goes without TLS. */
export function parseRelayAddress(typed: string) {
  const text = typed.trim().replace(/^http(?=s?:\/\/)/i, 'ws');
  const hasScheme = text.includes('://');
  const whole = hasScheme ? text : `ws://${text}`;
  const url = URL.canParse(whole) ? new URL(whole) : undefined;
  if (!url || !/^wss?:$/.test(url.protocol) || url.username || url.search || url.hash) {
    throw new Error(
      'That is not a relay’s address. One looks like wss://relay.example.com or ws://192.168.1.20:7877.',
    );
  }
  const isNear = isOnThisComputer(url.href) || isOnLocalNetwork(url.href);
  if (!hasScheme && !isNear) url.protocol = 'wss:';
  return url.href.replace(/\/+$/, '');
}

type Health = { relay?: string; hasAccess?: boolean } | null;

/** Throws if this is Russet's relay and it would not take the access token. Others have none. */
export async function checkAccessToken({ url, accessToken, network }: RelayTarget) {
  // Whether it can be reached at all is for the WebSocket to tell.
  const health = (await network.readHealth(url, { accessToken }).catch(() => null)) as Health;
  if (health?.relay !== 'russet' || health.hasAccess) return;
  throw new Error(
    accessToken ? 'The access token is wrong.' : 'This relay needs its access token.',
  );
}

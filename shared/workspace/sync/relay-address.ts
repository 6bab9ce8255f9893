import { get, type IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import { json } from 'node:stream/consumers';
import { HEADER } from './protocol.js';
import type { Network } from '../../../node/network/network.js';

const CHECK_TIMEOUT_MS = 8000;

/** Where a space syncs. The access token is for adding spaces, so a guest has none. */
export type RelayAddress = { url: string; accessToken?: string };

/** A relay, and the network over which to reach it. */
export type RelayTarget = RelayAddress & { network: Network };

/** A typed address as a ws: or wss: URL. With no scheme, only a local address goes without TLS. */
export function parseRelayAddress(typed: string) {
  const text = typed
    .trim()
    .replace(/^http/i, (scheme) => (/^https?:\/\//i.test(typed.trim()) ? 'ws' : scheme));
  const hasScheme = text.includes('://');
  const url =
    URL.canParse(hasScheme ? text : `ws://${text}`) && new URL(hasScheme ? text : `ws://${text}`);
  if (!url || !/^wss?:$/.test(url.protocol) || url.username || url.search || url.hash) {
    throw new Error(
      'That is not a relay’s address. One looks like wss://relay.example.com or ws://192.168.1.20:7877.',
    );
  }
  const isLocal =
    isIP(url.hostname.replace(/^\[|\]$/g, '')) > 0 ||
    !url.hostname.includes('.') ||
    url.hostname.endsWith('.local');
  if (!hasScheme && !isLocal) url.protocol = 'wss:';
  return url.href.replace(/\/+$/, '');
}

export const accessHeaders = ({ accessToken }: RelayAddress): Record<string, string> =>
  accessToken ? { [HEADER.accessToken]: encodeURIComponent(accessToken) } : {};

type Health = { relay?: string; hasAccess?: boolean } | null;

async function readHealth(target: RelayTarget) {
  const { host, pathname } = new URL(`${target.url}/health`);
  const signal = AbortSignal.timeout(CHECK_TIMEOUT_MS);
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    const headers = { host, ...accessHeaders(target) };
    const createConnection = target.network.connectorFor(target.url, signal);
    get({ path: pathname, headers, createConnection, signal }, resolve).on('error', reject);
  });
  return (await json(response)) as Health;
}

/** Throws if this is Russet's relay and it would not take the access token. Others have none. */
export async function checkAccessToken(target: RelayTarget) {
  // Whether it can be reached at all is for the WebSocket to tell.
  const health = await readHealth(target).catch(() => null);
  if (health?.relay !== 'russet' || health.hasAccess) return;
  throw new Error(
    target.accessToken ? 'The access token is wrong.' : 'This relay needs its access token.',
  );
}

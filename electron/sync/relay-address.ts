import { isIP } from 'node:net';
import { messageOf } from '../../shared/errors.js';
import { HEADER } from '../../relay/protocol.js';

const CHECK_TIMEOUT_MS = 8000;

/** Where a space syncs. The access token is for adding spaces, so a guest has none. */
export type RelayTarget = { url: string; accessToken?: string };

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

export const accessHeaders = ({ accessToken }: RelayTarget): Record<string, string> =>
  accessToken ? { [HEADER.accessToken]: encodeURIComponent(accessToken) } : {};

const NETWORK_PROBLEMS: Record<string, string> = {
  ECONNREFUSED: 'Nothing answers at that address.',
  ENOTFOUND: 'The relay’s name could not be found.',
  EAI_AGAIN: 'The relay’s name could not be looked up.',
  ENETUNREACH: 'There is no network.',
  EHOSTUNREACH: 'The relay’s computer cannot be reached.',
  ECONNRESET: 'The connection was cut.',
  EPROTO: 'The relay does not speak TLS at that address. Try ws:// in place of wss://.',
};

export const describeNetworkError = (error: unknown) =>
  NETWORK_PROBLEMS[(error as NodeJS.ErrnoException | undefined)?.code ?? ''] ?? messageOf(error);

/** Throws if this is Russet's relay and it would not take the access token. Others have none. */
export async function checkAccessToken(target: RelayTarget) {
  const health = (await fetch(`${target.url.replace(/^ws/, 'http')}/health`, {
    headers: accessHeaders(target),
    redirect: 'error',
    signal: AbortSignal.timeout(CHECK_TIMEOUT_MS),
  })
    .then((response) => response.json())
    // Whether it can be reached at all is for the WebSocket to tell.
    .catch(() => undefined)) as { relay?: string; hasAccess?: boolean } | null | undefined;
  if (health?.relay !== 'russet' || health.hasAccess) return;
  throw new Error(
    target.accessToken ? 'The access token is wrong.' : 'This relay needs its access token.',
  );
}

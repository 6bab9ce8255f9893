// Chooses how to reach a relay: directly, or through which proxies.
import { BlockList, isIP } from 'node:net';
import { isOnLocalNetwork, isOnThisComputer } from '../../shared/workspace/sync/relay-address.js';

export type Route = 'direct' | URL;

/** The system's proxies for a URL, as a PAC script words them: `PROXY host:port; DIRECT`. */
export type ResolveProxy = (url: string) => Promise<string>;

const PAC_SCHEMES: Partial<Record<string, string>> = {
  PROXY: 'http',
  HTTPS: 'https',
  SOCKS: 'socks4',
  SOCKS5: 'socks5',
};

/** Without the brackets that a URL puts around an IPv6 address. */
export const hostnameOf = (url: URL) => url.hostname.replace(/^\[|\]$/g, '');

export const portOf = (url: URL) => Number(url.port) || (url.protocol === 'https:' ? 443 : 80);

/** False if `hostname` is a name, or `subnet` is not of the form `10.0.0.0/8`. */
function isInSubnet(hostname: string, subnet: string) {
  const [, network = '', bits] = /^(.+)\/(\d+)$/.exec(subnet) ?? [];
  const version = isIP(hostname);
  if (version === 0 || version !== isIP(network)) return false;
  if (Number(bits) > (version === 4 ? 32 : 128)) return false;
  const family = version === 4 ? 'ipv4' : 'ipv6';
  const list = new BlockList();
  list.addSubnet(network, Number(bits), family);
  return list.check(hostname, family);
}

const isInDomain = (hostname: string, domain: string) =>
  hostname === domain || hostname.endsWith(`.${domain}`);

const readVariable = (name: string) => process.env[name.toLowerCase()] || process.env[name];

/** Reads `NO_PROXY` as curl does: a name stands for its subdomains too. */
function isExempt(url: URL) {
  const hostname = hostnameOf(url);
  const noProxy = readVariable('NO_PROXY')?.toLowerCase() ?? '';
  const patterns = noProxy.match(/[^\s,]+/g) ?? [];
  return patterns.some((pattern) => {
    const domain = pattern.replace(/^\*?\./, '').replace(new RegExp(`:${portOf(url)}$`), '');
    return pattern === '*' || isInDomain(hostname, domain) || isInSubnet(hostname, pattern);
  });
}

function proxyFromEnvironment(url: URL) {
  const names = [url.protocol === 'https:' ? 'HTTPS_PROXY' : 'HTTP_PROXY', 'ALL_PROXY'];
  for (const name of names) {
    const value = readVariable(name);
    if (!value) continue;
    const address = value.includes('://') ? value : `http://${value}`;
    // The message leaves the value out, as it may hold a password.
    if (!/^(https?|socks(4a?|5h?)?):/i.test(address) || !URL.canParse(address)) {
      throw new Error(`${name} is not the address of an HTTP, HTTPS or SOCKS proxy.`);
    }
    return new URL(address);
  }
  return undefined;
}

function parsePacResult(result: string) {
  const routes = result.split(';').flatMap((choice): Route[] => {
    const [kind = '', address] = choice.trim().split(/\s+/);
    if (kind === 'DIRECT') return ['direct'];
    const scheme = PAC_SCHEMES[kind];
    return scheme ? [new URL(`${scheme}://${address}`)] : [];
  });
  if (routes.length === 0) {
    throw new Error('The system’s proxy is of a kind that Russet cannot use.');
  }
  return routes;
}

async function configuredRoutes(url: URL, resolveProxy?: ResolveProxy): Promise<Route[]> {
  // The environment goes first, as only there can a proxy be given a password.
  const proxy = proxyFromEnvironment(url);
  if (proxy) return [proxy];
  return resolveProxy ? parsePacResult(await resolveProxy(url.href)) : ['direct'];
}

/** The routes to try for an http: or https: URL, in order. There is at least one. */
export async function findRoutes(url: URL, resolveProxy?: ResolveProxy): Promise<Route[]> {
  if (isOnThisComputer(url.href) || isExempt(url)) return ['direct'];
  if (!isOnLocalNetwork(url.href)) return configuredRoutes(url, resolveProxy);
  // A proxy can seldom reach a relay on the same network, so even a faulty setting must not bar it.
  const routes = await configuredRoutes(url, resolveProxy).catch(() => []);
  return ['direct', ...routes.filter((route) => route !== 'direct')];
}

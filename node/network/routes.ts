// Chooses how to reach a relay: directly, or through which proxies.
import { BlockList, isIP } from 'node:net';

export type Route = 'direct' | URL;

/** The system's proxies for a URL, as a PAC script words them: `PROXY host:port; DIRECT`. */
export type ResolveProxy = (url: string) => Promise<string>;

const PAC_SCHEMES: Partial<Record<string, string>> = {
  PROXY: 'http',
  HTTPS: 'https',
  SOCKS: 'socks4',
  SOCKS5: 'socks5',
};

const LOOPBACK = ['127.0.0.0/8', '::1/128'];
const PRIVATE_NETWORKS = [
  '10.0.0.0/8',
  '100.64.0.0/10',
  '169.254.0.0/16',
  '172.16.0.0/12',
  '192.168.0.0/16',
  'fc00::/7',
  'fe80::/10',
];

/** Without the brackets that a URL puts around an IPv6 address. */
export const hostOf = (url: URL) => url.hostname.replace(/^\[|\]$/g, '');

export const portOf = (url: URL) => Number(url.port) || (url.protocol === 'https:' ? 443 : 80);

/** False if `host` is a name, or `subnet` is not of the form `10.0.0.0/8`. */
function isInSubnet(host: string, subnet: string) {
  const [, network = '', bits] = /^(.+)\/(\d+)$/.exec(subnet) ?? [];
  const version = isIP(host);
  if (version === 0 || version !== isIP(network)) return false;
  if (Number(bits) > (version === 4 ? 32 : 128)) return false;
  const family = version === 4 ? 'ipv4' : 'ipv6';
  const list = new BlockList();
  list.addSubnet(network, Number(bits), family);
  return list.check(host, family);
}

const isInDomain = (host: string, domain: string) => host === domain || host.endsWith(`.${domain}`);

const isLoopback = (host: string) =>
  isInDomain(host, 'localhost') || LOOPBACK.some((subnet) => isInSubnet(host, subnet));

function isOnLocalNetwork(host: string) {
  if (isIP(host)) return PRIVATE_NETWORKS.some((subnet) => isInSubnet(host, subnet));
  return !host.includes('.') || host.endsWith('.local');
}

const readVariable = (name: string) => process.env[name.toLowerCase()] || process.env[name];

/** Reads `NO_PROXY` as curl does: a name stands for its subdomains too. */
function isExempt(url: URL) {
  const host = hostOf(url);
  const entries =
    readVariable('NO_PROXY')
      ?.toLowerCase()
      .match(/[^\s,]+/g) ?? [];
  return entries.some((entry) => {
    const domain = entry.replace(/^\*?\./, '').replace(new RegExp(`:${portOf(url)}$`), '');
    return entry === '*' || isInDomain(host, domain) || isInSubnet(host, entry);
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
  const routes = result.split(';').flatMap((entry): Route[] => {
    const [kind = '', address] = entry.trim().split(/\s+/);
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
  const host = hostOf(url);
  if (isLoopback(host) || isExempt(url)) return ['direct'];
  if (!isOnLocalNetwork(host)) return configuredRoutes(url, resolveProxy);
  // A proxy can seldom reach a relay on the same network, so even a faulty setting must not bar it.
  const routes = await configuredRoutes(url, resolveProxy).catch(() => []);
  return ['direct', ...routes.filter((route) => route !== 'direct')];
}

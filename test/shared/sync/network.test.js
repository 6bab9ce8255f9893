import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join as joinPath } from 'node:path';
import tls from 'node:tls';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { findRoutes } from '../../../node/network/routes.js';
import { attach, hasFile } from '../../support/attachments.js';
import { createCli } from '../../support/cli.js';
import { addDevice, eventually, join, shareFolder, startDevice } from '../../support/devices.js';
import { startHost } from '../../support/host.js';
import {
  createAuthority,
  listen,
  RELAY_NAME,
  startHttpProxy,
  startSocksProxy,
  startTlsFront,
  useEnvironment,
} from '../../support/network.js';
import { pretendPlatform } from '../../support/platform.js';
import { startTestRelay } from '../../support/relay.js';
import { freePort } from '../../support/servers.js';

/** Files to read in place of the system's own, which a test must not change. */
const substitutes = vi.hoisted(() => new Map());
vi.mock('node:fs/promises', async (original) => {
  const real = await original();
  const readFile = (path, ...rest) => real.readFile(substitutes.get(path) ?? path, ...rest);
  return { ...real, readFile };
});

async function startSecureRelay() {
  const authority = createAuthority();
  const relay = await startTestRelay();
  const front = await startTlsFront(relay, authority);
  return { authority, relay, front };
}

const testRelay = ({ url, token }, options) => startHost(options).actions.testRelay({ url, token });

describe('through a proxy', () => {
  test('a guest gets a note and its attachment, under a private authority and a password', async () => {
    const { authority, front } = await startSecureRelay();
    const proxy = await startHttpProxy(front, { credentials: 'ann:p@ss' });
    useEnvironment({
      HTTPS_PROXY: `http://ann:p%40ss@${proxy.host}`,
      SSL_CERT_FILE: authority.caFile,
    });
    await expect(testRelay({ ...front, token: 'wrong' })).rejects.toThrow('token is wrong');

    const owner = await startDevice(front);
    const folderId = await owner.addFolder('Trip');
    const id = await owner.add('Route', folderId);
    const bytes = Buffer.alloc(600_000, 'map');
    const hash = await attach(owner, id, bytes, 'map.pdf');
    const guest = await join((await shareFolder(owner, folderId)).link);

    expect(await guest.read(id)).toContain('Route');
    await eventually(() => hasFile(guest, hash, bytes)).toBe(true);
    expect(new Set(proxy.asked)).toEqual(new Set([`${RELAY_NAME}:${front.port}`]));
  });

  test('the command syncs', async () => {
    const { authority, relay, front } = await startSecureRelay();
    const proxy = await startHttpProxy(front);
    useEnvironment({ https_proxy: proxy.host, SSL_CERT_FILE: authority.caFile });
    const first = await startDevice(front);
    const id = await first.add('Shopping');
    const other = await addDevice(first, { via: relay });
    const link = await first.actions.inviteDevice({});
    first.close();

    const russet = createCli();
    await russet(['join', link]);
    await russet(['append', id], 'Quinces');
    await russet(['sync']);
    await eventually(() => other.read(id)).toContain('Quinces');
  });

  test.for([
    ['PROXY', startHttpProxy],
    ['HTTPS', (front, { key, cert }) => startHttpProxy(front, { tls: { key, cert } })],
    ['SOCKS5', startSocksProxy],
  ])('the system’s %s is used when the one before it is down', async ([kind, startProxy]) => {
    const { authority, front } = await startSecureRelay();
    const proxy = await startProxy(front, authority);
    useEnvironment({ SSL_CERT_FILE: authority.caFile });
    const answer = `PROXY 127.0.0.1:${await freePort()};${kind} ${proxy.host}`;
    await testRelay(front, { sync: { resolveProxy: async () => answer } });
    expect(proxy.asked).toContain(`${RELAY_NAME}:${front.port}`);
  });

  test('a relay without TLS is reached too', async () => {
    const relay = await startTestRelay();
    const proxy = await startHttpProxy(relay);
    useEnvironment({ HTTP_PROXY: proxy.host });
    await testRelay({ url: `ws://${RELAY_NAME}`, token: relay.token });
    expect(proxy.asked).toContain(`${RELAY_NAME}:80`);
  });

  test('a failure names the proxy, and never its password', async () => {
    const { front } = await startSecureRelay();
    const proxy = await startHttpProxy(front, { credentials: 'ann:right' });
    const down = `127.0.0.1:${await freePort()}`;
    const failures = {
      [`http://ann:hunter2@${proxy.host}`]: `The proxy ${proxy.host} failed. It needs a name and password, or refused those given.`,
      [`http://ann:hunter2@${down}`]: `The proxy ${down} failed. Nothing answers at that address.`,
      [`ftp://ann:hunter2@${down}`]:
        'HTTPS_PROXY is not the address of an HTTP, HTTPS or SOCKS proxy.',
    };
    for (const [address, reason] of Object.entries(failures)) {
      useEnvironment({ HTTPS_PROXY: address });
      await expect(testRelay(front)).rejects.toMatchObject({
        message: `Could not reach ${front.url}. ${reason}`,
      });
    }
  });

  test('closing lets go of a proxy that does not answer', async () => {
    const relay = await startTestRelay();
    useEnvironment({ HTTP_PROXY: (await startHttpProxy(relay)).host });
    let device = await startDevice({ url: `ws://${RELAY_NAME}`, token: relay.token });
    device = device.restart();
    const silent = createServer();
    useEnvironment({ HTTP_PROXY: `127.0.0.1:${await listen(silent)}` });
    const connected = once(silent, 'connection');
    void (await device.loadSync()).start();
    const [socket] = await connected;
    await once(socket, 'data');
    device.close();
    await expect.poll(() => socket.destroyed, { timeout: 5000 }).toBe(true);
  });
});

describe('certificates', () => {
  const directly = ({ port, token }) => ({ url: `wss://127.0.0.1:${port}`, token });

  test('one from an unknown authority, or for another name, is refused', async () => {
    const { authority, front } = await startSecureRelay();
    useEnvironment({ HTTPS_PROXY: (await startHttpProxy(front)).host });
    await expect(testRelay(directly(front))).rejects.toThrow('not from an authority');
    await expect(testRelay(front)).rejects.toThrow('not from an authority');

    useEnvironment({
      HTTPS_PROXY: (await startHttpProxy(front)).host,
      SSL_CERT_FILE: authority.caFile,
    });
    // The certificate does name the proxy's address, which must not count.
    for (const url of ['wss://other.russet.test', 'wss://192.0.2.1'])
      await expect(testRelay({ ...front, url })).rejects.toThrow('for another name');
  });

  test('wss:// to a relay without TLS says so', async () => {
    await expect(testRelay(directly(await startTestRelay()))).rejects.toThrow('does not speak TLS');
  });

  test.for(['SSL_CERT_FILE', 'SSL_CERT_DIR', 'NODE_EXTRA_CA_CERTS'])(
    'an authority in %s is trusted, even after a damaged one',
    async (name) => {
      const { authority, front } = await startSecureRelay();
      const bundle = joinPath(authority.folder, 'bundle.pem');
      const damaged = '-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----\n';
      writeFileSync(bundle, damaged + readFileSync(authority.caFile, 'utf8'));
      useEnvironment({ [name]: name === 'SSL_CERT_DIR' ? authority.folder : bundle });
      await expect(testRelay(directly(front))).resolves.toBeUndefined();
    },
  );

  test('an authority in Debian’s bundle is trusted', async () => {
    const { authority, front } = await startSecureRelay();
    pretendPlatform('linux');
    useEnvironment();
    substitutes.set('/etc/ssl/certs/ca-certificates.crt', authority.caFile);
    onTestFinished(() => substitutes.clear());
    await expect(testRelay(directly(front))).resolves.toBeUndefined();
  });

  test('an authority in the keychain or Windows’ store is trusted, where Node can read those', async () => {
    const { authority, front } = await startSecureRelay();
    const { getCACertificates } = tls;
    onTestFinished(() => void (tls.getCACertificates = getCACertificates));
    tls.getCACertificates = (type) =>
      type === 'system' ? [readFileSync(authority.caFile, 'utf8')] : [];
    await expect(testRelay(directly(front))).resolves.toBeUndefined();
  });
});

// These only choose. Nothing is connected to.
describe('the choice of route', () => {
  const PROXY = 'http://proxy.test:3128/';
  const routesTo = async (url, resolveProxy) =>
    (await findRoutes(new URL(url), resolveProxy)).map(String);

  test.for([
    ['https://relay.example.test', '', [PROXY]],
    ['http://127.0.0.1:7877', '', ['direct']],
    ['http://[::1]:7877', '', ['direct']],
    ['http://localhost:7877', '', ['direct']],
    ['http://192.168.1.20:7877', '', ['direct', PROXY]],
    ['http://study.local:7877', '', ['direct', PROXY]],
    ['https://relay.example.test', 'other.test, example.test', ['direct']],
    ['https://relay.example.test', '.example.test', ['direct']],
    ['https://relay.example.test', 'relay.example.test:443', ['direct']],
    ['https://relay.example.test', '*', ['direct']],
    ['https://relay.example.test', 'ample.test,relay.example.test:8443', [PROXY]],
    ['https://192.0.2.7', '10.0.0.0/99,192.0.2.0/24', ['direct']],
  ])('%s with NO_PROXY="%s"', async ([url, exempt, expected]) => {
    useEnvironment({ ALL_PROXY: PROXY, NO_PROXY: exempt });
    expect(await routesTo(url)).toEqual(expected);
  });

  test('a faulty proxy setting does not bar a relay on the same network', async () => {
    useEnvironment({ ALL_PROXY: 'ftp://proxy.test' });
    expect(await routesTo('http://192.168.1.20:7877')).toEqual(['direct']);
  });

  test('the environment goes before the system, and with neither the way is direct', async () => {
    const system = async () => 'SOCKS5 system.test:1080; DIRECT';
    useEnvironment({ HTTPS_PROXY: PROXY });
    expect(await routesTo('https://relay.test', system)).toEqual([PROXY]);
    expect(await routesTo('http://relay.test', system)).toEqual([
      'socks5://system.test:1080',
      'direct',
    ]);
    expect(await routesTo('http://relay.test')).toEqual(['direct']);
  });
});

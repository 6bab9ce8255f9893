// Electron's real npm package and downloader, against a download site and a proxy on loopback.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import * as fs from 'node:fs';
import * as http from 'node:http';
import * as https from 'node:https';
import { connect } from 'node:net';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { ZipFile } from 'yazl';
import { devDependencies } from '../../package.json';
import { root } from '../../scripts/setup/process.js';
import { freePort } from '../support/servers.js';
import { createCheckout, describeOnLinux, quote } from './checkout.js';

async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return `127.0.0.1:${server.address().port}`;
}

function createCertificate(folder) {
  const key = join(folder, 'key.pem');
  const cert = join(folder, 'cert.pem');
  const subject = ['-subj', '/CN=Test', '-addext', 'subjectAltName=IP:127.0.0.1'];
  const request = [
    'req',
    '-x509',
    '-newkey',
    'ec',
    '-pkeyopt',
    'ec_paramgen_curve:P-256',
    '-nodes',
  ];
  execFileSync('openssl', [...request, ...subject, '-keyout', key, '-out', cert], {
    stdio: 'pipe',
  });
  return { key: fs.readFileSync(key), cert: fs.readFileSync(cert), file: cert };
}

function zipElectron(platform) {
  const zip = new ZipFile();
  const name = platform === 'win32' ? 'electron.exe' : 'electron';
  zip.addBuffer(Buffer.from('#!/bin/sh\necho The official one\n'), name, { mode: 0o100755 });
  zip.end();
  return buffer(zip.outputStream);
}

/** A checkout that has not downloaded Electron yet, and a site with a certificate of its own. */
async function prepare({ platform = 'linux', bytes } = {}) {
  const arch = platform === 'linux' ? process.arch : 'x64';
  const checkout = createCheckout({ platform, arch });
  const modules = join(checkout.folder, 'node_modules');
  const electron = join(modules, 'electron');
  fs.mkdirSync(electron);
  for (const name of ['package.json', 'install.js']) {
    fs.copyFileSync(join(root, 'node_modules', 'electron', name), join(electron, name));
  }
  for (const scope of ['@electron', '@electron-internal']) {
    fs.symlinkSync(join(root, 'node_modules', scope), join(modules, scope));
  }
  checkout.standIn(join(checkout.cache, 'electron-33.2.1', 'electron'), 'echo The fallback');

  const site = { zip: bytes ?? (await zipElectron(platform)), downloads: 0 };
  const name = `electron-v${devDependencies.electron}-${platform}-${arch}.zip`;
  const checksums = { [name]: createHash('sha256').update(site.zip).digest('hex') };
  fs.writeFileSync(join(electron, 'checksums.json'), JSON.stringify(checksums));

  const { file, ...tls } = createCertificate(checkout.home);
  const server = https.createServer(tls, (request, response) => {
    site.downloads += 1;
    response.writeHead(site.zip && request.url.endsWith(name) ? 200 : 404).end(site.zip);
  });
  site.address = await listen(server);
  const siteEnv = {
    RUSSET_ELECTRON: '',
    ELECTRON_MIRROR: `https://${site.address}/`,
    NODE_EXTRA_CA_CERTS: file,
    electron_config_cache: join(checkout.home, 'zips'),
    SystemRoot: join(checkout.home, 'Windows'),
    TEMP: checkout.home,
  };
  const withSite = (env) => ({ env: { ...siteEnv, ...env } });
  return { checkout, site, withSite, start: (env) => checkout.run('start', withSite(env)) };
}

/** Tunnels to the site only, and lists the addresses that it was asked for. */
async function startProxy(site) {
  const asked = [];
  const server = http.createServer();
  server.on('connect', (request, client) => {
    asked.push(request.url);
    const [host, port] = site.address.split(':');
    const upstream = connect(Number(port), host, () => {
      client.write('HTTP/1.1 200 OK\r\n\r\n');
      client.pipe(upstream).pipe(client);
    });
    client.on('error', () => upstream.destroy());
    upstream.on('error', () => client.destroy());
  });
  return { asked, address: await listen(server) };
}

describeOnLinux('the download of Electron', () => {
  test.each([
    ['HTTPS_PROXY', 'http://'],
    ['https_proxy', ''],
    ['npm_config_https_proxy', 'http://'],
  ])('goes once through the proxy in %s', async (name, scheme) => {
    const { site, start } = await prepare();
    const proxy = await startProxy(site);
    const { output } = await start({ [name]: scheme + proxy.address });
    expect(output).toContain('The official one');
    expect(proxy.asked).toEqual([site.address]);
    expect(site.downloads).toBe(1);
  });

  test.each([
    [{ arch: 'ia32' }, 'only for 64-bit systems'],
    [{ platform: 'darwin', release: '21.6.0' }, 'macOS 13 or later'],
  ])('is not tried on %j, which is named as the cause', async (pretend, cause) => {
    const { checkout, site, withSite } = await prepare();
    const { code, output } = await checkout.run('start', { ...withSite(), pretend });
    expect(output).toContain(cause);
    expect([code, site.downloads]).toEqual([1, 0]);
  });

  test('passes by the proxy for a host in NO_PROXY', async () => {
    const { site, start } = await prepare();
    const proxy = await startProxy(site);
    const { output } = await start({ HTTPS_PROXY: proxy.address, NO_PROXY: '127.0.0.1' });
    expect(output).toContain('The official one');
    expect(proxy.asked).toEqual([]);
  });

  test('names a proxy that does not answer', async () => {
    const { start } = await prepare();
    const address = `127.0.0.1:${await freePort()}`;
    const { output } = await start({ HTTPS_PROXY: address });
    expect(output).toContain(`could not be downloaded (connect ECONNREFUSED ${address})`);
  });

  test('names a certificate that is not trusted, and the way to trust it', async () => {
    const { start } = await prepare();
    const { output } = await start({ NODE_EXTRA_CA_CERTS: undefined });
    expect(output).toMatch(/downloaded \(self.signed certificate[^]*NODE_EXTRA_CA_CERTS/);
  });

  test('names a missing file, also to `npm run package`', async () => {
    const { checkout, site, withSite } = await prepare();
    site.zip = undefined;
    const { code, output } = await checkout.run('package', withSite());
    expect(output).toMatch(/could not be downloaded \(Response code 404[^]*--allow-fallback/);
    expect(code).toBe(1);
  });

  test('refuses a zip that does not match its checksum', async () => {
    const { site, start } = await prepare();
    site.zip = Buffer.concat([site.zip, Buffer.from('more')]);
    const { output } = await start();
    expect(output).toMatch(/could not be downloaded \(.*checksum/);
    expect(output).not.toContain('The official one');
  });

  test('is not blamed for a failure to unpack', async () => {
    const { start } = await prepare({ bytes: Buffer.from('not a zip') });
    const { output } = await start();
    expect(output).toMatch(/could not be unpacked \(.*zip/i);
    expect(output).not.toContain('could not be downloaded');
  });

  // Here, as on a Windows without the Visual C++ runtime, the unzipper's Windows build cannot load.
  test('is unpacked on a Windows where Electron’s own unzipper cannot load', async () => {
    const { checkout, withSite, start } = await prepare({ platform: 'win32' });
    const installer = [process.execPath, 'node_modules/electron/install.js'];
    expect((await checkout.exec(installer, withSite())).output).toContain('native binding');

    const unzipper = join(root, 'node_modules', '@electron-internal', 'extract-zip');
    const unzip = 'require(process.argv[1]).extract(process.argv[2], { dir: process.cwd() })';
    const words = [process.execPath, '-e', unzip, unzipper].map(quote).join(' ');
    const tar = join(checkout.home, 'Windows', 'System32', 'tar.exe');
    checkout.standIn(tar, `[ "$1" = -xf ] && NODE_OPTIONS= exec ${words} "$2"`);

    const first = await start();
    expect(first).toMatchObject({ code: 0, output: expect.stringContaining('The official one') });
    expect(await start()).toEqual({ code: 0, output: 'The official one\n' });
    expect(checkout.calls('tar.exe')).toHaveLength(1);
  });
});

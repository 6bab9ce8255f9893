// The relay as a static server, and as a browser's relay.
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';
import { createSecret, deriveKeys } from '../../shared/workspace/sync/keys.js';
import { CLOSE, roomName, subprotocolsFor } from '../../shared/workspace/sync/protocol.js';
import { createCli } from '../support/cli.js';
import { startTestRelay } from '../support/relay.js';
import { spawnRelay } from '../support/servers.js';
import { tempDir } from '../support/temp.js';

const AS_PAGE = { accept: 'text/html' };

/** Sends the path exactly as it is given, which `fetch` would tidy. */
async function get({ url }, path, headers = {}, method = 'GET') {
  const sent = request({ host: '127.0.0.1', port: new URL(url).port, path, headers, method }).end();
  const [response] = await once(sent, 'response');
  return { status: response.statusCode, headers: response.headers, body: await buffer(response) };
}

function startWithFiles() {
  const dataDir = tempDir();
  const clientDir = join(dataDir, 'client');
  mkdirSync(join(clientDir, 'assets'), { recursive: true });
  const files = { 'index.html': 'page', 'assets/a.js': 'script' };
  const listing = { files: Object.keys(files), contentSecurityPolicy: "default-src 'none'" };
  const all = { ...files, 'unlisted.txt': 'private', 'client.json': JSON.stringify(listing) };
  for (const [name, text] of Object.entries(all)) writeFileSync(join(clientDir, name), text);
  return startTestRelay({ dataDir, clientDir });
}

test('it serves the listed files under a policy, compressed if asked, also below a path', async () => {
  const relay = await startWithFiles();
  for (const path of ['/', '/notes/', '/index.html?x=1']) {
    const { body, headers } = await get(relay, path, AS_PAGE);
    expect(String(body)).toBe('page');
    expect(headers).toMatchObject({
      'content-security-policy': "default-src 'none'; frame-ancestors 'none'",
      'x-content-type-options': 'nosniff',
      'cache-control': 'no-cache',
    });
  }
  const script = (encodings) => get(relay, '/notes/assets/a.js', { 'accept-encoding': encodings });
  expect(String(gunzipSync((await script('gzip, deflate')).body))).toBe('script');
  expect(String(brotliDecompressSync((await script('gzip, br')).body))).toBe('script');
  expect(String((await script('identity')).body)).toBe('script');
});

test('it serves no other file, however the path is spelled', async () => {
  const relay = await startWithFiles();
  const paths = [
    '/unlisted.txt',
    '/client.json',
    '/relay-token',
    '/../relay-token',
    '/assets/../../relay.db',
    '/%2e%2e/relay-token',
    '/..\\relay-token',
    '/assets',
    '//etc/passwd',
    '/index.html%00',
  ];
  for (const path of paths) expect((await get(relay, path, AS_PAGE)).status, path).toBe(404);
  expect((await get(relay, '/index.html', {}, 'PUT')).status).toBe(404);
});

test('to a program, `/` is still a health check', async () => {
  const { body } = await get(await startWithFiles(), '/', { accept: '*/*' });
  expect(JSON.parse(body)).toEqual({ status: 'ok', relay: 'russet', servesClient: true });
});

test('tokens count as subprotocols as they do as headers, and none is echoed', async () => {
  const relay = await startTestRelay({ accessToken: 'a token, with ü' });
  const keys = deriveKeys(createSecret());

  function enter(tokens) {
    const socket = new WebSocket(
      `${relay.url}/${roomName(keys.publicId, 0)}`,
      subprotocolsFor(tokens),
    );
    onTestFinished(() => socket.terminate());
    return new Promise((resolve) =>
      socket.on('message', () => resolve(socket.protocol)).on('close', resolve),
    );
  }

  const spaceToken = keys.token;
  expect(await enter({ spaceToken })).toBe(CLOSE.unknownSpace);
  expect(await enter({ spaceToken, accessToken: 'wrong' })).toBe(CLOSE.badAccessToken);
  expect(await enter({ spaceToken, accessToken: relay.token })).toBe('russet');
  expect(await enter({ spaceToken: 'wrong' })).toBe(CLOSE.badSpaceToken);
  expect(await enter({ viewToken: 'wrong' })).toBe(CLOSE.badSpaceToken);
  expect(await enter({})).toBe(CLOSE.badSpaceToken);
});

test('`russet relay` serves the client, and `invite --web` gives a link that the command takes too', async () => {
  const [relay, bare] = [
    await spawnRelay(tempDir()),
    await spawnRelay(tempDir(), { args: ['--no-web'] }),
  ];
  onTestFinished(() => Promise.all([relay.stop(), bare.stop()]));
  expect(String((await get(relay, '/', AS_PAGE)).body)).toContain('<title>Russet</title>');
  expect(JSON.parse((await get(bare, '/', AS_PAGE)).body)).toEqual({
    status: 'ok',
    relay: 'russet',
  });
  expect((await get(bare, '/service-worker.js')).status).toBe(404);

  const [owner, guest] = [createCli(), createCli()];
  await owner(['new', '--folder', 'Trip'], 'Route');
  await owner(['sync', '--relay', relay.url, '--token', relay.token]);
  const link = await owner(['invite', 'Trip', '--web']);
  expect(link.startsWith(`${relay.url.replace('ws', 'http')}/#russet://join/`)).toBe(true);
  await guest(['join', link]);
  expect(await guest(['cat', 'Route', '--text'])).toBe('Route');

  await owner(['sync', '--relay', bare.url, '--token', bare.token]);
  expect((await owner.attempt(['invite', '--web'])).stderr).toContain(
    'does not serve the browser client',
  );
});

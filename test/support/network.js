// A company's network on loopback: a certificate authority of its own, TLS in front of a relay, and
// proxies. Only the proxies know the relay's name, so whatever arrives has come through one.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer as createHttpServer } from 'node:http';
import { createServer as createHttpsServer } from 'node:https';
import { connect, createServer as createTcpServer } from 'node:net';
import { join } from 'node:path';
import { createServer as createTlsServer } from 'node:tls';
import { onTestFinished, vi } from 'vitest';
import { tempDir } from './temp.js';

export const RELAY_NAME = 'relay.russet.test';

const OPENSSL_CONFIG = `
[req]
distinguished_name = name
[name]
[authority]
basicConstraints = critical, CA:TRUE
keyUsage = keyCertSign
[server]
subjectAltName = DNS:${RELAY_NAME}, IP:127.0.0.1
`;

/** `caFile` holds the authority. `key` and `cert` are for `RELAY_NAME` and 127.0.0.1. */
export function createAuthority() {
  const folder = tempDir();
  const openssl = (command) =>
    execFileSync('openssl', command.split(' '), { cwd: folder, stdio: 'pipe' });
  writeFileSync(join(folder, 'config'), OPENSSL_CONFIG);
  for (const name of ['ca', 'server'])
    openssl(`ecparam -name prime256v1 -genkey -noout -out ${name}.key`);
  openssl(
    'req -x509 -sha256 -config config -extensions authority -subj /CN=Authority -key ca.key -out ca.pem',
  );
  openssl('req -new -config config -subj /CN=Server -key server.key -out server.csr');
  openssl(
    'x509 -req -sha256 -in server.csr -CA ca.pem -CAkey ca.key -set_serial 1 -extfile config -extensions server -out server.pem',
  );
  return {
    folder,
    caFile: join(folder, 'ca.pem'),
    key: readFileSync(join(folder, 'server.key')),
    cert: readFileSync(join(folder, 'server.pem')),
  };
}

/** Sets variables until the test ends, in place of this computer's own for proxies and certificates. */
export function useEnvironment(variables = {}) {
  for (const name of Object.keys(process.env))
    if (/_proxy$|^SSL_CERT_|^NODE_EXTRA_CA_CERTS$/i.test(name)) vi.stubEnv(name, undefined);
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  onTestFinished(vi.unstubAllEnvs);
}

/** Resolves to the port. The server and its connections end with the test. */
export async function listen(server) {
  const sockets = [];
  server.on('connection', (socket) => sockets.push(socket.on('error', () => {})));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    sockets.forEach((socket) => socket.destroy());
    server.close();
  });
  return server.address().port;
}

function forward(near, port) {
  const far = connect(port, '127.0.0.1');
  for (const [from, to] of [
    [near, far],
    [far, near],
  ]) {
    from.on('error', () => to.destroy());
    from.pipe(to);
  }
}

/** Puts TLS in front of a relay, as Caddy or nginx would. */
export async function startTlsFront(relay, { key, cert }) {
  const port = await listen(createTlsServer({ key, cert }, (near) => forward(near, relay.port)));
  return { port, token: relay.token, url: `wss://${RELAY_NAME}:${port}` };
}

/** A proxy that leads only to `destination`, whatever it is asked for. With `tls` it is HTTPS. */
export async function startHttpProxy(destination, { credentials, tls } = {}) {
  const server = tls ? createHttpsServer(tls) : createHttpServer();
  const asked = [];
  const expected = credentials && `Basic ${Buffer.from(credentials).toString('base64')}`;
  server.on('connect', ({ url, headers }, near) => {
    if (headers['proxy-authorization'] !== expected)
      return near.end('HTTP/1.1 407 Proxy Authentication Required\r\n\r\n');
    asked.push(url);
    near.write('HTTP/1.1 200 Connection Established\r\n\r\n');
    forward(near, destination.port);
  });
  const port = await listen(server);
  return { port, asked, host: `127.0.0.1:${port}` };
}

/** The same for SOCKS 5, with no password. */
export async function startSocksProxy(destination) {
  const asked = [];
  const server = createTcpServer((near) =>
    near.once('data', () => {
      near.write(Buffer.from([5, 0]));
      near.once('data', (request) => {
        const name = request.toString('latin1', 5, 5 + request[4]);
        asked.push(`${name}:${request.readUInt16BE(request.length - 2)}`);
        near.write(Buffer.from([5, 0, 0, 1, 0, 0, 0, 0, 0, 0]));
        forward(near, destination.port);
      });
    }),
  );
  return { asked, host: `127.0.0.1:${await listen(server)}` };
}

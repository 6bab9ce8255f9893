// A real nginx with TLS in front of a relay, set up as docs/relay.md says.
import { spawn } from 'node:child_process';
import { createHash, X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { createAuthority } from './network.js';
import { freePort } from './servers.js';

const TEMPORARY_PATHS = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'];

export async function startNginx(relay) {
  const { folder, caFile, cert } = createAuthority();
  const port = await freePort();
  const [, location] = /```nginx\n(.*?)```/s.exec(readFileSync('docs/relay.md', 'utf8'));
  writeFileSync(
    join(folder, 'nginx.conf'),
    `daemon off; master_process off; user ${userInfo().username}; pid nginx.pid; events {}
    http {
      access_log access.log;
      ${TEMPORARY_PATHS.map((name) => `${name}_temp_path ${name};`).join(' ')}
      server {
        listen 127.0.0.1:${port} ssl;
        ssl_certificate server.pem;
        ssl_certificate_key server.key;
        ${location.replace('7877', relay.port)}
      }
    }`,
  );
  const args = ['-p', folder, '-c', 'nginx.conf', '-e', 'error.log'];
  const nginx = spawn('/usr/sbin/nginx', args, { stdio: 'ignore' });
  onTestFinished(() => void nginx.kill('SIGKILL'));
  await vi.waitFor(
    async () => {
      const probe = connect(port, '127.0.0.1');
      await once(probe, 'connect');
      probe.destroy();
    },
    { timeout: 10_000 },
  );

  const publicKey = new X509Certificate(cert).publicKey.export({ type: 'spki', format: 'der' });
  const keyHash = createHash('sha256').update(publicKey).digest('base64');
  return {
    url: `wss://127.0.0.1:${port}`,
    site: `https://127.0.0.1:${port}/`,
    token: relay.token,
    caFile,
    /** Has Chromium trust this one certificate. */
    chromiumArgs: [`--ignore-certificate-errors-spki-list=${keyHash}`],
    readLog: () => readFileSync(join(folder, 'access.log'), 'utf8'),
  };
}

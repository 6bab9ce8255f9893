import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { launch, request } from '../support/app.js';
import { createPng, hasFile } from '../support/attachments.js';
import { eventually, join as joinBy } from '../support/devices.js';
import { drop, writeFiles } from '../support/drop.js';
import {
  createAuthority,
  RELAY_NAME,
  startHttpProxy,
  startTlsFront,
  useEnvironment,
} from '../support/network.js';
import { startTestRelay } from '../support/relay.js';
import { tempDir } from '../support/temp.js';
import { startSyncing } from '../support/sync-dialogs.js';

/** KDE keeps its proxy settings in a file. Elsewhere a test may set only Chromium's copy of them. */
async function launchWithSystemProxy({ host, port }, env) {
  if (process.platform !== 'linux') {
    const app = await launch({ env });
    await app.electron.evaluate(
      ({ session }, proxyRules) => session.defaultSession.setProxy({ proxyRules }),
      host,
    );
    return app;
  }
  const settings = tempDir();
  writeFileSync(
    join(settings, 'kioslaverc'),
    `[Proxy Settings]\nProxyType=1\nhttpsProxy=http://127.0.0.1 ${port}\n`,
  );
  const desktop = { XDG_CURRENT_DESKTOP: 'KDE', KDE_SESSION_VERSION: '5' };
  return launch({
    env: { ...env, ...desktop, XDG_CONFIG_HOME: settings, XDG_CONFIG_DIRS: settings },
  });
}

test('typed text and a picture reach another device through the system’s proxy and a private authority', async () => {
  const authority = createAuthority();
  const front = await startTlsFront(await startTestRelay(), authority);
  const proxy = await startHttpProxy(front);
  useEnvironment();
  const app = await launchWithSystemProxy(proxy, { SSL_CERT_FILE: authority.caFile });

  await startSyncing(app, front);
  expect(new Set(proxy.asked)).toEqual(new Set([`${RELAY_NAME}:${front.port}`]));

  useEnvironment({
    HTTPS_PROXY: (await startHttpProxy(front)).host,
    SSL_CERT_FILE: authority.caFile,
  });
  const other = await joinBy(await request(app, 'inviteDevice'));
  await app.write('Typed behind a proxy');
  await eventually(other.titles).toContain('Typed behind a proxy');

  const picture = createPng(40, 30);
  await drop(app, app.editor, writeFiles({ 'harbour.png': picture }));
  const hash = createHash('sha256').update(picture).digest('hex');
  await eventually(() => hasFile(other, hash, picture)).toBe(true);
});

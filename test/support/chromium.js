import { join } from 'node:path';
import { isProgram, pathFolders } from '../../scripts/setup/process.js';

export const PHONE = {
  viewport: { width: 390, height: 760 },
  deviceScaleFactor: 2,
  isMobile: true,
  hasTouch: true,
};

/** Names under russet.test lead to loopback, and no other name leads anywhere. */
export const chromiumOptions = (args = []) => ({
  executablePath: pathFolders()
    .map((folder) => join(folder, 'chromium'))
    .find(isProgram),
  args: [
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
    '--disable-quic',
    '--no-proxy-server',
    '--host-resolver-rules=MAP *.russet.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    ...args,
  ],
});

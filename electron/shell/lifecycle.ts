import { app } from 'electron';
import { QUICK_NOTE_URL } from '../../shared/notes/quick-note.js';
import type { Windows } from './windows.js';

const isMac = process.platform === 'darwin';

const addressIn = (args: readonly string[]) => args.findLast((arg) => /^russet:\/\//i.test(arg));

/** Makes Russet the app for `russet://` links. On Linux the desktop entry does this. */
function claimLinks() {
  if (process.platform === 'darwin') app.setAsDefaultProtocolClient('russet');
  // This rewrites the installer's command. After `--`, nothing in a link is taken for a switch.
  if (process.platform === 'win32') {
    app.setAsDefaultProtocolClient('russet', process.execPath, ['--']);
  }
}

/**
 * Collects the `russet://` addresses that the system hands over. Call it before the app is ready,
 * which is when macOS sends the first. Returns a function that starts delivering them.
 */
export function listenForAddresses() {
  const waiting = [addressIn(process.argv)];
  let deliver = (url: string | undefined) => {
    waiting.push(url);
  };
  app.on('open-url', (event, url) => {
    event.preventDefault();
    deliver(url);
  });
  app.on('second-instance', (_event, args) => deliver(addressIn(args)));
  if (app.isPackaged) claimLinks();

  return (windows: Windows) => {
    deliver = (url) => {
      // Windows adds a slash to the end.
      const address = url?.replace(/\/$/, '');
      if (address === QUICK_NOTE_URL) {
        windows.showQuick();
        return;
      }
      const main = windows.showMain();
      if (address) main.tell('address', address);
    };
    waiting.filter(Boolean).forEach(deliver);
  };
}

/** On macOS an app stays in the Dock with no window open. Elsewhere its last window ends it. */
export function followPlatformConventions(windows: Windows) {
  app.on('window-all-closed', () => {
    if (!isMac) app.quit();
  });
  app.on('activate', (_event, hasVisibleWindows) => {
    if (!hasVisibleWindows) windows.showMain();
  });
  if (process.platform === 'win32') app.setAppUserModelId('app.russet.Russet');
}

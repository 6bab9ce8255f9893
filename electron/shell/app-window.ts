import type { BrowserWindow, WebContents } from 'electron';
import type { SendEvent, WindowRole } from '../../shared/ipc.js';
import { holdEarlyKeystrokes } from './early-keys.js';
import { sendEvent } from './ipc-door.js';

/** One of Russet's windows, and what is known of it that must outlive a crash of its page. */
export type AppWindow = {
  native: BrowserWindow;
  /** Usable even once the window is destroyed, when `native.webContents` is not. */
  contents: WebContents;
  role: WindowRole;
  /** The commands that the menus offer while this window is in front. */
  enabledCommands: readonly string[];
  /** Types the keystrokes that were held back while the page loaded. The main window holds none. */
  releaseKeys: () => void;
  /** Sends an event now, or once the page is ready for it. */
  tell: SendEvent;
  /** The page is listening, so the events that have waited are sent. */
  markReady: () => void;
};

export function createAppWindow(native: BrowserWindow, role: WindowRole): AppWindow {
  const contents = native.webContents;
  /** Events for a page that is not listening yet. It is `undefined` while the page listens. */
  let waiting: (() => void)[] | undefined = [];
  contents.on('render-process-gone', () => {
    waiting ??= [];
  });

  return {
    native,
    contents,
    role,
    enabledCommands: [],
    releaseKeys: role.kind === 'main' ? () => {} : holdEarlyKeystrokes(contents),
    tell(name, payload) {
      const send = () => sendEvent(contents, name, payload);
      if (waiting) waiting.push(send);
      else send();
    },
    markReady() {
      waiting?.forEach((send) => send());
      waiting = undefined;
    },
  };
}

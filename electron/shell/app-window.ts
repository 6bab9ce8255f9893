import type { BrowserWindow } from 'electron';
import type { HostEvents, WindowRole } from '../../shared/ipc.js';
import { holdEarlyKeys } from './early-keys.js';
import { sendEvent } from './ipc-door.js';

/** One of Russet's windows, and what is known of it that must outlive a crash of its page. */
export function createAppWindow(native: BrowserWindow, role: WindowRole) {
  // A destroyed window no longer tells its contents.
  const contents = native.webContents;
  /** Events for a page that is not listening yet. */
  let waiting: (() => void)[] | undefined = [];
  contents.on('render-process-gone', () => (waiting ??= []));

  return {
    native,
    contents,
    role,
    enabledCommands: [] as readonly string[],
    releaseKeys: role.kind === 'main' ? () => {} : holdEarlyKeys(contents),
    /** Sends an event now, or once the page is ready for it. */
    tell<TName extends keyof HostEvents>(name: TName, payload: HostEvents[TName]) {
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

export type AppWindow = ReturnType<typeof createAppWindow>;

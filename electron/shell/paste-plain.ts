import { BrowserWindow, clipboard, type MenuItemConstructorOptions } from 'electron';
import { sendEvent } from './ipc-door.js';

/** Not the native role, which the page would take for a usual paste, and might read as Markdown. */
export const pastePlainItem: MenuItemConstructorOptions = {
  id: 'pastePlain',
  label: 'Paste as Plain Text',
  accelerator: 'CmdOrCtrl+Shift+V',
  // On Linux and Windows, Chromium pastes on this shortcut by itself. macOS ignores this setting.
  registerAccelerator: false,
  async click(_item, window = BrowserWindow.getAllWindows()[0]) {
    if (window instanceof BrowserWindow) {
      sendEvent(window.webContents, 'pastePlain', await clipboard.readText());
    }
  },
};

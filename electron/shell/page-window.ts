import { BrowserWindow, nativeTheme, type BrowserWindowConstructorOptions } from 'electron';
import { builtPath, pageUrl } from './page.js';
import { zoom } from './zoom.js';

/** A page that crashes as it loads is retried at this pace, and not in a tight loop. */
const RELOAD_INTERVAL_MS = 1000;

/** The page's own colour, so that nothing flashes before it paints. */
export const pageBackground = () => (nativeTheme.shouldUseDarkColors ? '#1e1c1a' : '#fffefc');

/** Opens a window on Russet's page, which loads again if it crashes. */
export function openPageWindow(options: BrowserWindowConstructorOptions) {
  const window = new BrowserWindow({
    ...options,
    title: 'Russet',
    backgroundColor: pageBackground(),
    webPreferences: {
      preload: builtPath('preload', 'preload.cjs'),
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      // For a printed page's footer. Chromium has it by default from 131, which is Electron 34.
      enableBlinkFeatures: parseInt(process.versions.chrome) < 131 ? 'PageMarginBoxes' : undefined,
    },
  });

  // Control with the wheel.
  window.webContents.on('zoom-changed', (_event, direction) => zoom(window.webContents, direction));

  let loadedAt = 0;
  function load() {
    if (window.isDestroyed()) return;
    loadedAt = Date.now();
    window.loadURL(pageUrl()).catch((error: unknown) => {
      if (!window.isDestroyed()) console.error('The page did not load:', error);
    });
  }
  window.webContents.on('render-process-gone', (_event, { reason }) => {
    if (reason !== 'clean-exit') {
      setTimeout(load, Math.max(0, loadedAt + RELOAD_INTERVAL_MS - Date.now()));
    }
  });
  load();
  return window;
}

export function bringToFront(window: BrowserWindow) {
  if (window.isDestroyed()) return;
  if (window.isMinimized()) window.restore();
  window.show();
  window.focus();
}

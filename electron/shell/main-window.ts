import { BrowserWindow, nativeTheme } from 'electron';
import { builtPath, pageUrl } from './page.js';
import { readPlacement, rememberPlacement } from './window-bounds.js';

/** A page that crashes as it loads is retried at this pace, and not in a tight loop. */
const RELOAD_INTERVAL_MS = 1000;

// The page's own colour, so that nothing flashes before it paints.
const background = () => (nativeTheme.shouldUseDarkColors ? '#1e1c1a' : '#fffefc');

export function openMainWindow(dataDir: string) {
  const { isMaximized, ...bounds } = readPlacement(dataDir);
  const window = new BrowserWindow({
    ...bounds,
    minWidth: 560,
    minHeight: 380,
    title: 'Russet',
    backgroundColor: background(),
    webPreferences: {
      preload: builtPath('preload', 'preload.cjs'),
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
    },
  });
  if (isMaximized) window.maximize();
  rememberPlacement(window, dataDir);
  nativeTheme.on('updated', () => window.isDestroyed() || window.setBackgroundColor(background()));

  let loadedAt = 0;
  function load() {
    if (window.isDestroyed()) return;
    loadedAt = Date.now();
    window
      .loadURL(pageUrl())
      .catch((error: unknown) => console.error('The page did not load:', error));
  }
  window.webContents.on('render-process-gone', (_event, { reason }) => {
    if (reason !== 'clean-exit')
      setTimeout(load, Math.max(0, loadedAt + RELOAD_INTERVAL_MS - Date.now()));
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

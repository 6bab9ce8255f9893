import { app, protocol } from 'electron';
import { join } from 'node:path';

const SCHEME = 'russet-page';

export const builtPath = (...parts: string[]) => join(app.getAppPath(), 'out', ...parts);

/** electron-vite's server, under `npm run dev` only. */
export const devServerUrl = () =>
  process.env.NODE_ENV_ELECTRON_VITE === 'development'
    ? process.env.ELECTRON_RENDERER_URL
    : undefined;

/** The one page that a window may show. */
export const pageUrl = () => new URL(devServerUrl() ?? `${SCHEME}://page/index.html`).href;

/** Call before the app is ready. Chromium keeps compiled code for such a scheme, but not for files. */
export const declarePageScheme = () =>
  protocol.registerSchemesAsPrivileged([
    {
      scheme: SCHEME,
      privileges: { standard: true, secure: true, codeCache: true, supportFetchAPI: true },
    },
  ]);

/**
 * Has Chromium read the page's files itself. `protocol.handle` would pass them through this thread,
 * which is busy loading the host.
 */
export function servePage() {
  const root = builtPath('renderer');
  if (typeof protocol.registerSource === 'function') {
    protocol.registerSource(SCHEME, { routes: [{ source: { type: 'directory', root } }] });
    return;
  }
  // For older versions of Electron. Chromium has resolved any `..` in the path.
  protocol.registerFileProtocol(SCHEME, ({ url }, respond) =>
    respond(join(root, new URL(url).pathname)),
  );
}

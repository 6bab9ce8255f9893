import { app, session } from 'electron';
import { devServerUrl } from './page.js';

const NETWORK = ['http', 'https', 'ws', 'wss'].map((scheme) => `${scheme}://*/*`);

/** Copying a picture needs this. It does not let a page read the clipboard. */
const isAllowed = (permission: string) => permission === 'clipboard-sanitized-write';

/** Pages cannot navigate, open windows, gain other permissions or reach the network. */
export function lockDownSession() {
  const { defaultSession } = session;
  const devServer = devServerUrl();
  defaultSession.webRequest.onBeforeRequest({ urls: NETWORK }, ({ url }, respond) =>
    respond({ cancel: !devServer || new URL(url).host !== new URL(devServer).host }),
  );
  defaultSession.setPermissionRequestHandler((_contents, permission, respond) =>
    respond(isAllowed(permission)),
  );
  defaultSession.setPermissionCheckHandler((_contents, permission) => isAllowed(permission));

  app.on('web-contents-created', (_event, contents) => {
    contents.setWindowOpenHandler(() => ({ action: 'deny' }));
    contents.setWebRTCIPHandlingPolicy('disable_non_proxied_udp');
    contents.on('will-attach-webview', (event) => event.preventDefault());
    contents.on('will-frame-navigate', (event) => {
      const isDevReload = devServer !== undefined && event.url === contents.getURL();
      if (!isDevReload) event.preventDefault();
    });
  });
}

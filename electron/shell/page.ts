import { app } from 'electron';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

export const builtPath = (...parts: string[]) => join(app.getAppPath(), 'out', ...parts);

/** electron-vite's server, under `npm run dev` only. */
export const devServerUrl = () =>
  process.env.NODE_ENV_ELECTRON_VITE === 'development'
    ? process.env.ELECTRON_RENDERER_URL
    : undefined;

/** The one page that a window may show. */
export const pageUrl = () =>
  new URL(devServerUrl() ?? pathToFileURL(builtPath('renderer', 'index.html'))).href;

/** Chromium and Node escape different characters in a path. */
export function isPageUrl(url: string) {
  try {
    return decodeURIComponent(url) === decodeURIComponent(pageUrl());
  } catch {
    return false;
  }
}

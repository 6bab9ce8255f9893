// What the browser client's build adds to Vite's: its policy, its list of files, and its service worker.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';

const SERVICE_WORKER = 'service-worker.js';

/** The style rules are those of the desktop's page, which shows the same interface. */
function createPolicy() {
  const desktop = /content="(default-src[^"]*)"/.exec(readFileSync('renderer/index.html', 'utf8'));
  const styleRules = desktop?.[1]?.split('; ').filter((rule) => rule.startsWith('style-src')) ?? [];
  return [
    "default-src 'none'",
    "script-src 'self' 'wasm-unsafe-eval'",
    "worker-src 'self'",
    "manifest-src 'self'",
    "font-src 'self'",
    "img-src 'self' data: blob:",
    'media-src blob:',
    // A share can be on any relay.
    "connect-src 'self' ws: wss:",
    "base-uri 'none'",
    "form-action 'none'",
    ...styleRules,
  ].join('; ');
}

/** @param {string} folder */
function listFiles(folder) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)).replaceAll('\\', '/'))
    .sort();
}

/**
 * @param {string} folder
 * @param {string[]} files
 */
function completeServiceWorker(folder, files) {
  const digest = createHash('sha256');
  for (const name of files) digest.update(readFileSync(join(folder, name)));
  const build = {
    id: digest.digest('hex').slice(0, 16),
    files: files.filter((name) => name !== SERVICE_WORKER && name !== 'index.html'),
  };
  const path = join(folder, SERVICE_WORKER);
  writeFileSync(
    path,
    `const CLIENT_BUILD = ${JSON.stringify(build)};\n${readFileSync(path, 'utf8')}`,
  );
}

/** @returns {import('vite').Plugin} */
export function webClient() {
  const contentSecurityPolicy = createPolicy();
  return {
    name: 'web-client',
    // A static host sends no such header.
    transformIndexHtml: (html) =>
      html.replace(
        '<title>',
        `<meta http-equiv="Content-Security-Policy" content="${contentSecurityPolicy}" />\n    <title>`,
      ),
    writeBundle({ dir = '' }) {
      const files = listFiles(dir);
      completeServiceWorker(dir, files);
      writeFileSync(join(dir, 'client.json'), JSON.stringify({ files, contentSecurityPolicy }));
    },
  };
}

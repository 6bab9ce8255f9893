// In the desktop package, the command runs on the app's own executable: see packaging/entry.mjs.
import { join } from 'node:path';

export const isPackaged = process.versions.electron !== undefined;

/** The arguments with which `process.execPath` runs the host for `russet mcp`. */
export const mcpHostArgs = (dataDir: string) =>
  isPackaged
    ? ['--no-sandbox', '--no-zygote', '--log-level=3', '--russet-run=mcp-host', '--', dataDir]
    : [join(__dirname, 'mcp-host.cjs'), dataDir];

/** The arguments with which the package's `process.execPath` starts the app. */
export function packagedAppArgs(dataDir: string) {
  if (process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY) {
    throw new Error('There is no display here to open the app on. For the commands, add --help.');
  }
  // Chromium refuses to start its sandbox as root. Everyone else keeps it.
  const sandboxFlags = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  return [...sandboxFlags, `--data-dir=${dataDir}`];
}

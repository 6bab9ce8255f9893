import { app } from 'electron';
import { spawn } from 'node:child_process';

/** A shell script that waits for its input to end, as it does when Russet exits, and runs a command. */
const AFTER_EXIT = 'read -r _; exec "$@" </dev/null';

/** The AppImage that this process runs from. The variables alone may be another program's. */
function ownAppImage() {
  const { APPIMAGE, APPDIR } = process.env;
  return APPDIR && process.execPath.startsWith(`${APPDIR}/`) ? APPIMAGE : undefined;
}

/**
 * In place of `app.relaunch`. Its helper runs from an AppImage's mount, which goes when the app ends.
 * It also bars the new process from setuid programs, such as Chromium's sandbox and the one that
 * mounts an image.
 */
function startAfterExitOnLinux() {
  const command = [ownAppImage() ?? process.execPath, ...process.argv.slice(1)];
  spawn('/bin/sh', ['-c', AFTER_EXIT, 'sh', ...command], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
}

/** Ends the app at once, without closing its windows first, and starts it again. */
export function restart() {
  if (process.platform === 'linux') startAfterExitOnLinux();
  else app.relaunch();
  app.exit(0);
}

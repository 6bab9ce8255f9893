import { app, powerMonitor } from 'electron';
import type { Host } from '../host.js';
import { removePrivateCopies } from './opening-files.js';

/** Closes locked notes when the computer sleeps or its screen locks, and clears up after them. */
export function guardLockedNotes({ locks }: Host) {
  const close = () => locks.current()?.closeKeys();
  let isWatching = false;

  locks.onKeysChanged(() => {
    if (!locks.current()?.areKeysOpen()) return removePrivateCopies();
    // Not at start-up, as the power monitor takes time to connect on Linux.
    if (isWatching) return;
    isWatching = true;
    powerMonitor.on('suspend', close);
    powerMonitor.on('lock-screen', close);
    app.on('will-quit', removePrivateCopies);
  });
}

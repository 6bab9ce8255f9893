import { app, powerMonitor } from 'electron';
import type { Host } from '../host.js';
import { removePrivateCopies } from './opening-files.js';

/** Closes locked notes when the computer sleeps or its screen locks, and clears up after them. */
export function guardLockedNotes({ locks }: Host) {
  locks.onKeysChanged(() => {
    if (!locks.current()?.areKeysOpen()) removePrivateCopies();
  });
  // Only for those who lock notes, as the power monitor takes time to connect on Linux.
  locks.whenLoaded(({ closeKeys }) => {
    powerMonitor.on('suspend', closeKeys);
    powerMonitor.on('lock-screen', closeKeys);
    app.on('will-quit', removePrivateCopies);
  });
}

import { app, clipboard, shell } from 'electron';
import type { Log } from '../../node/log.js';
import { answerRequest } from '../../shared/host/requests.js';
import type { Requests, WindowRequests } from '../../shared/ipc.js';
import { isOpenableUrl } from '../../shared/richtext/links.js';
import { databasePath } from '../data-folder.js';
import type { Host } from '../host.js';
import { createWindowSession } from '../../shared/host/window-session.js';
import type { AppWindow } from './app-window.js';
import type { DevicePresence } from '../../shared/host/device-presence.js';
import { createFileRequests } from './file-requests.js';
import { sendEvent, type Session } from './ipc-door.js';
import { describeVersions } from './logging.js';
import { createMirrorRequests } from './mirror-requests.js';
import { printPage, savePageAsPdf } from './printing.js';
import type { QuickNote } from './quick-note.js';
import type { SpellingLanguages } from './spelling-languages.js';
import { createTransferRequests } from './transfer-requests.js';
import type { Windows } from './windows.js';
import { zoom } from './zoom.js';
import { saveRecoveryKey } from './recovery-key-file.js';

/** What all windows share. */
type Services = {
  host: Host;
  windows: Windows;
  presence: DevicePresence<AppWindow>;
  quickNote: QuickNote;
  spelling: SpellingLanguages;
  log: Log;
};

/**
 * Answers one window's requests, and tells it what changes. This adds what needs the desktop to the
 * host's own window session.
 */
export function serveWindow(
  window: AppWindow,
  { host, windows, presence, quickNote, spelling, log }: Services,
): Session {
  const { contents, role } = window;
  const { dataDir } = host;
  const session = createWindowSession(host, (name, payload) => sendEvent(contents, name, payload));
  const subscriptions = [
    host.mirror.onStatus((status) => sendEvent(contents, 'mirror', status)),
    spelling.onStatus((status) => sendEvent(contents, 'spelling', status)),
  ];

  function holdOwnNote() {
    if (role.kind !== 'main') session.holdNote(role.noteId);
  }

  holdOwnNote();

  const windowRequests: WindowRequests = {
    ...session.requests,
    async connect() {
      holdOwnNote();
      presence.set(window, null);
      return {
        ...session.connect(),
        role,
        mirror: host.mirror.status(),
      };
    },
    setWhereabouts: async ({ where }) => presence.set(window, where),
    print: () => printPage(contents),
    savePdf: ({ title }) => savePageAsPdf(contents, title),
    saveRecoveryKey: async () =>
      saveRecoveryKey(window.native, await host.actions.getRecoveryKey({})),
    describeSpelling: async () => spelling.status(),
    addSpellingLanguage: ({ code }) => spelling.add(code),
    removeSpellingLanguage: async ({ code }) => spelling.remove(code),
    ...createFileRequests(host, window.native),
    ...createTransferRequests(host, window.native),
    ...createMirrorRequests(host, window.native),
    copyText: async ({ text }) => clipboard.writeText(text),
    describeApp: async () => ({ version: app.getVersion(), versions: describeVersions(), dataDir }),
    reveal: async ({ what }) =>
      shell.showItemInFolder(what === 'log' ? log.path : databasePath(dataDir)),
    async setEnabledCommands({ ids }) {
      windows.setEnabledCommands(window, ids);
      window.markReady();
    },
    async openNoteWindow({ noteId }) {
      windows.showNote(noteId);
    },
    async setWindowNote({ noteId }) {
      if (role.kind === 'main') throw new Error('The main window has no note of its own.');
      role.noteId = noteId;
      holdOwnNote();
    },
    async showInMainWindow({ command, scope }) {
      const main = windows.showMain();
      if (scope) main.tell('scope', scope);
      if (command) main.tell('command', command);
    },
    closeWindow: async () => window.native.close(),
    zoom: async ({ direction }) => zoom(contents, direction),
    openQuickNote: quickNote.open,
    claimQuickNoteShortcut: async () => quickNote.claimShortcut(),
    releaseKeys: async () => window.releaseKeys(),
    async openLink({ url }) {
      if (!isOpenableUrl(url)) throw new Error('Russet opens only web and email links.');
      // Not awaited: some desktops answer only once the browser quits, and typing queues behind this.
      shell
        .openExternal(url)
        .catch((error: unknown) => console.error('Could not open a link:', error));
    },
  };
  const requests: Requests = { ...host.windowActions, ...windowRequests };

  return {
    async answer(name, input) {
      try {
        return await answerRequest(requests, name, input);
      } catch (error) {
        log.write(`${String(name)} failed:`, error);
        throw error;
      }
    },
    close() {
      subscriptions.forEach((unsubscribe) => unsubscribe());
      session.close();
    },
  };
}

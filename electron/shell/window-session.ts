import { app, clipboard, shell } from 'electron';
import type { Log } from '../../node/log.js';
import {
  requestInputs,
  type RequestName,
  type Requests,
  type WindowRequests,
} from '../../shared/ipc.js';
import type { Preferences } from '../../shared/notes/preferences.js';
import type { SyncOverview } from '../../shared/notes/sync.js';
import { isOpenableUrl } from '../../shared/richtext/links.js';
import { parse } from '../../shared/workspace/index.js';
import { databasePath } from '../data-folder.js';
import type { Host } from '../host.js';
import { createReplicas } from '../../shared/host/replicas.js';
import type { Sync } from '../../shared/host/sharing/service.js';
import type { AppWindow } from './app-window.js';
import type { DevicePresence } from './device-presence.js';
import { createFileRequests } from './file-requests.js';
import { sendEvent, type Session } from './ipc-door.js';
import { describeVersions } from './logging.js';
import { createMirrorRequests } from './mirror-requests.js';
import { createNoteHold } from './note-hold.js';
import { printPage, savePageAsPdf } from './printing.js';
import type { QuickNote } from './quick-note.js';
import type { SpellingLanguages } from './spelling-languages.js';
import { createTransferRequests } from './transfer-requests.js';
import type { Windows } from './windows.js';
import { zoom } from './zoom.js';

/** What all windows share. */
type Services = {
  host: Host;
  windows: Windows;
  presence: DevicePresence;
  quickNote: QuickNote;
  spelling: SpellingLanguages;
  log: Log;
};

/** Sync starts after the first paint, and must not be called off until then if it is not. */
function overviewBeforeSync({ hasSecrets }: Host): SyncOverview {
  const status = { state: hasSecrets() ? 'connecting' : 'off' } as const;
  return { status, warning: null, relay: null, isHosting: false, shares: [] };
}

/** Serves one window: answers its requests, and tells it what changes. */
export function createWindowSession(
  window: AppWindow,
  { host, windows, presence, quickNote, spelling, log }: Services,
): Session {
  const { contents, role } = window;
  const { preferences, saving } = host;
  const { dataDir } = host.storage;
  const replicas = createReplicas({
    openBody: host.openBody,
    closedBodies: host.closedBodies,
    send: (replica, update) => sendEvent(contents, 'replicaUpdate', { replica, update }),
  });
  const hold = createNoteHold(host);
  const holdOwnNote = () => role.kind !== 'main' && hold.set(role.noteId);
  holdOwnNote();
  let sync: Sync | undefined;
  let isOwnPreferenceChange = false;

  const subscriptions = [
    host.onNotesChanged(() => sendEvent(contents, 'notes', null)),
    host.onFoldersChanged((changes) => sendEvent(contents, 'folders', changes)),
    host.attachments.blobs.onArrival((hash) => sendEvent(contents, 'fileArrived', hash)),
    host.notices.onChange(() => sendEvent(contents, 'notices', null)),
    host.mirror.onStatus((status) => sendEvent(contents, 'mirror', status)),
    spelling.onStatus((status) => sendEvent(contents, 'spelling', status)),
    saving.onProblem((problem) => sendEvent(contents, 'saveProblem', problem)),
    preferences.observe((key) => {
      // An echo could arrive after the window has moved on, and set it back.
      if (!isOwnPreferenceChange) {
        sendEvent(contents, 'preference', { key, value: preferences.get(key) });
      }
    }),
  ];
  subscriptions.push(
    host.withSync((loaded) => {
      sync = loaded;
      subscriptions.push(loaded.onOverview((overview) => sendEvent(contents, 'sync', overview)));
    }),
  );

  const windowRequests: WindowRequests = {
    async connect() {
      holdOwnNote();
      // A page that connects is a new one: whatever its predecessor had open is over.
      replicas.closeAll();
      presence.set(window, null);
      return {
        role,
        preferences: preferences.getAll(),
        folders: host.folders(),
        saveProblem: saving.problem,
        sync: sync?.overview() ?? overviewBeforeSync(host),
        mirror: host.mirror.status(),
        notices: host.notices.list(),
        fallbackName: presence.fallbackName,
      };
    },
    async setPreference({ key, value }) {
      isOwnPreferenceChange = true;
      try {
        preferences.set(key as keyof Preferences, value as never);
      } finally {
        isOwnPreferenceChange = false;
      }
    },
    openReplica: ({ replica, noteId }) =>
      replicas.open(replica, noteId).finally(() => hold.release(noteId)),
    updateReplica: async ({ replica, update }) => replicas.update(replica, update),
    closeReplica: async ({ replica }) => replicas.close(replica),
    keepUndoHistory: async ({ noteId, history }) => host.undoHistories.keep(noteId, history),
    takeUndoHistory: async ({ noteId }) => host.undoHistories.take(noteId),
    setWhereabouts: async ({ where }) => presence.set(window, where),
    print: () => printPage(contents),
    savePdf: ({ title }) => savePageAsPdf(contents, title),
    describeSpelling: async () => spelling.status(),
    addSpellingLanguage: ({ code }) => spelling.add(code),
    removeSpellingLanguage: async ({ code }) => spelling.remove(code),
    ...createFileRequests(host, contents),
    ...createTransferRequests(host, window.native),
    ...createMirrorRequests(host, window.native),
    copyText: async ({ text }) => clipboard.writeText(text),
    describeApp: async () => ({ version: app.getVersion(), versions: describeVersions(), dataDir }),
    reveal: async ({ what }) =>
      shell.showItemInFolder(what === 'log' ? log.path : databasePath(dataDir)),
    retrySaving: async () => saving.retry(),
    async setEnabledCommands({ ids }) {
      windows.setEnabledCommands(window, ids);
      window.markReady();
    },
    openNoteWindow: async ({ noteId }) => void windows.showNote(noteId),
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
      // Not awaited: some desktops answer only once the browser quits, and keys queue behind this.
      shell
        .openExternal(url)
        .catch((error: unknown) => console.error('Could not open a link:', error));
    },
  };
  const requests: Requests = { ...host.actions, ...windowRequests };

  return {
    async answer(name, input) {
      if (typeof name !== 'string' || !Object.hasOwn(requestInputs, name)) {
        throw new Error(`There is no request named ${String(name)}.`);
      }
      const known = name as RequestName;
      try {
        return await requests[known](
          parse(requestInputs[known], input, `input for ${name}`) as never,
        );
      } catch (error) {
        log.write(`${known} failed:`, error);
        throw error;
      }
    },
    close() {
      subscriptions.forEach((unsubscribe) => unsubscribe());
      replicas.closeAll();
      hold.set(null);
    },
  };
}

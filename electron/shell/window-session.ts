import { clipboard, shell, type WebContents } from 'electron';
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
import type { Host } from '../store/host.js';
import { createReplicas } from '../store/replicas.js';
import type { Sync } from '../sync/service.js';
import { createFileRequests } from './file-requests.js';
import { sendEvent, type Answer } from './ipc-door.js';
import { createPresenceSession } from './presence-session.js';
import { printPage, savePageAsPdf } from './printing.js';

/** Sync starts after the first paint, and must not be called off until then if it is not. */
function overviewBeforeSync({ hasSecrets }: Host): SyncOverview {
  const status = { state: hasSecrets() ? 'connecting' : 'off' } as const;
  return { status, warning: null, relay: null, isHosting: false, shares: [] };
}

/** Serves one window: answers its requests, and tells it what changes. */
export function createWindowSession({
  host,
  contents,
  onEnabledCommands,
}: {
  host: Host;
  contents: WebContents;
  onEnabledCommands: (ids: readonly string[]) => void;
}): Answer {
  const { preferences, saving } = host;
  const replicas = createReplicas({
    openBody: host.openBody,
    send: (replica, update) => sendEvent(contents, 'replicaUpdate', { replica, update }),
  });
  const presence = createPresenceSession(host, (peers) => sendEvent(contents, 'peers', peers));
  let sync: Sync | undefined;
  let isOwnPreferenceChange = false;

  const subscriptions = [
    host.onNotesChanged(() => sendEvent(contents, 'notes', null)),
    host.onFoldersChanged((changes) => sendEvent(contents, 'folders', changes)),
    host.onOverwrite((id) => sendEvent(contents, 'overwrite', id)),
    host.attachments.blobs.onArrival((hash) => sendEvent(contents, 'fileArrived', hash)),
    saving.onProblem((problem) => sendEvent(contents, 'saveProblem', problem)),
    preferences.observe((key) => {
      // An echo could arrive after the window has moved on, and set it back.
      if (!isOwnPreferenceChange)
        sendEvent(contents, 'preference', { key, value: preferences.get(key) });
    }),
  ];
  subscriptions.push(
    host.withSync((loaded) => {
      sync = loaded;
      subscriptions.push(loaded.onOverview((overview) => sendEvent(contents, 'sync', overview)));
    }),
  );
  contents.once('destroyed', () => {
    presence.close();
    subscriptions.forEach((unsubscribe) => unsubscribe());
    replicas.closeAll();
  });

  const windowRequests: WindowRequests = {
    async connect() {
      // A page that connects is a new one: whatever its predecessor had open is over.
      replicas.closeAll();
      presence.set(null);
      return {
        preferences: preferences.getAll(),
        folders: host.folders(),
        saveProblem: saving.problem,
        sync: sync?.overview() ?? overviewBeforeSync(host),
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
    openReplica: ({ replica, noteId }) => replicas.open(replica, noteId),
    updateReplica: async ({ replica, update }) => replicas.update(replica, update),
    closeReplica: async ({ replica }) => replicas.close(replica),
    setWhereabouts: async ({ where }) => presence.set(where),
    print: () => printPage(contents),
    savePdf: ({ title }) => savePageAsPdf(contents, title),
    ...createFileRequests(host.attachments, contents),
    copyText: async ({ text }) => clipboard.writeText(text),
    retrySaving: async () => saving.retry(),
    setEnabledCommands: async ({ ids }) => onEnabledCommands(ids),
    async openLink({ url }) {
      if (!isOpenableUrl(url)) throw new Error('Russet opens only web and email links.');
      // Not awaited: some desktops answer only once the browser quits, and keys queue behind this.
      shell
        .openExternal(url)
        .catch((error: unknown) => console.error('Could not open a link:', error));
    },
  };
  const requests: Requests = { ...host.actions, ...windowRequests };

  return async (name, input) => {
    if (typeof name !== 'string' || !Object.hasOwn(requestInputs, name)) {
      throw new Error(`There is no request named ${String(name)}.`);
    }
    const known = name as RequestName;
    return requests[known](parse(requestInputs[known], input, `input for ${name}`) as never);
  };
}

import type { SendEvent, Snapshot, WindowRequests } from '../ipc.js';
import { OTHER_PASSWORD } from '../notes/lock-text.js';
import type { Preferences } from '../notes/preferences.js';
import type { SyncOverview } from '../notes/sync.js';
import type { NoteId } from '../notes/workspace.js';
import { createWindowFiles } from './attachments/window-files.js';
import type { PortableHost } from './host.js';
import { createNoteHold } from './note-hold.js';
import { createReplicas } from './replicas.js';
import type { Sync } from './sharing/service.js';

/** The host's end of one window, as far as it is the same in every runtime. */
export type WindowSession = {
  requests: Pick<
    WindowRequests,
    | 'getView'
    | 'setPreference'
    | 'openReplica'
    | 'updateReplica'
    | 'closeReplica'
    | 'keepUndoHistory'
    | 'takeUndoHistory'
    | 'openLockedNotes'
    | 'closeLockedNotes'
    | 'keepLockedNotesOpen'
    | 'retrySaving'
    | 'uploadFile'
    | 'readFile'
    | 'describeFile'
    | 'describeReading'
    | 'startReading'
    | 'keepPageText'
    | 'finishReading'
    | 'forgetReadings'
  >;
  /** For a page that has just loaded. Whatever the window's last page had open is closed. */
  connect: () => Omit<Snapshot, 'role' | 'mirror'>;
  /** Keeps a note open until the page has opened it too. */
  holdNote: (id: NoteId | null) => void;
  close: () => void;
};

/**
 * Sync loads after the first paint. Until then, report 'connecting' if it is set up, so that the
 * indicator never flashes 'off'.
 */
function overviewBeforeSync({ hasSecrets }: PortableHost): SyncOverview {
  const status = { state: hasSecrets() ? 'connecting' : 'off' } as const;
  return {
    status,
    warning: null,
    relay: null,
    isHosting: false,
    blocker: null,
    untoldRelay: null,
    shares: [],
  };
}

export function createWindowSession(host: PortableHost, send: SendEvent): WindowSession {
  const { preferences, saving, undoHistories, locks, fileTexts } = host;
  const hold = createNoteHold(host.openBody);
  const replicas = createReplicas({
    openBody: host.openBody,
    closedBodies: host.closedBodies,
    send,
  });
  const files = createWindowFiles(host.attachments, locks);
  let sync: Sync | undefined;
  let isOwnPreferenceChange = false;

  const areLockedNotesOpen = () => locks.current()?.areKeysOpen() ?? false;

  const subscriptions = [
    host.onNotesChanged(() => send('notes', null)),
    host.onFoldersChanged((changes) => send('folders', changes)),
    host.attachments.blobs.onArrival((hash) => send('fileArrived', hash)),
    host.indexer.onFilesAdded(() => send('filesAdded', null)),
    locks.onFileArrived((hash) => send('fileArrived', hash)),
    locks.onKeysChanged(() => send('areLockedNotesOpen', areLockedNotesOpen())),
    locks.onProblem((warning) => send('lockProblem', warning)),
    host.notices.onChange(() => send('notices', null)),
    saving.onProblem((problem) => send('saveProblem', problem)),
    preferences.observe((key) => {
      // An echo could arrive after the window has moved on, and set it back.
      if (!isOwnPreferenceChange) send('preference', { key, value: preferences.get(key) });
    }),
  ];
  const stopWaitingForSync = host.withSync((loaded) => {
    sync = loaded;
    subscriptions.push(loaded.onOverview((overview) => send('sync', overview)));
  });

  return {
    requests: {
      ...files.requests,
      async getView({ query, offset, limit, openId, visitedIds, linkedIds, backlinksOf }) {
        const index = host.library.index();
        const existing = new Set(index.links.targets(visitedIds).map(({ id }) => id));
        return {
          page: index.page(query, { offset, limit }),
          counts: index.counts(),
          smartFolders: index.smartFolders(),
          openNote: openId && index.note(openId),
          position: openId && index.position(query, openId),
          erasedIds: visitedIds.filter((id) => !existing.has(id)),
          linkTargets: index.links.targets(linkedIds),
          backlinks: backlinksOf && index.links.backlinks(backlinksOf.id, backlinksOf.limit),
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
      openReplica({ replica, noteId }) {
        return replicas.open(replica, noteId).finally(() => hold.release(noteId));
      },
      updateReplica: async ({ replica, update }) => replicas.update(replica, update),
      closeReplica: async ({ replica }) => replicas.close(replica),
      keepUndoHistory: async ({ noteId, history }) => undoHistories.keep(noteId, history),
      takeUndoHistory: async ({ noteId }) => undoHistories.take(noteId),
      async openLockedNotes({ password, noteId }) {
        const service = await locks.load();
        await service.openKeys(password);
        if (noteId && !service.canOpen(noteId)) throw new Error(OTHER_PASSWORD);
      },
      closeLockedNotes: async () => locks.current()?.closeKeys(),
      keepLockedNotesOpen: async () => locks.current()?.keepKeysOpen(),
      describeReading: async () => fileTexts.describe(),
      startReading: async ({ hash }) => fileTexts.start(hash),
      keepPageText: async ({ hash, page, text }) => fileTexts.putPage(hash, page, text),
      finishReading: async ({ hash, problem }) => fileTexts.finish(hash, problem),
      forgetReadings: async () => fileTexts.forgetAll(),
      retrySaving: async () => saving.retry(),
    },
    connect() {
      replicas.closeAll();
      return {
        preferences: preferences.getAll(),
        folders: host.folders(),
        saveProblem: saving.problem,
        sync: sync?.overview() ?? overviewBeforeSync(host),
        notices: host.notices.list(),
        areLockedNotesOpen: areLockedNotesOpen(),
      };
    },
    holdNote: hold.set,
    close() {
      stopWaitingForSync();
      for (const unsubscribe of subscriptions) unsubscribe();
      replicas.closeAll();
      files.close();
      hold.set(null);
    },
  };
}

import { createContext } from 'svelte';
import type { NoteServices } from '../editor/services.js';
import type { HostClient } from '../host/client.js';
import { createFoldersProxy, createPreferencesProxy } from '../host/proxies.js';
import type { Snapshot } from '../../shared/ipc.js';
import { createTypeAhead } from '../type-ahead.js';
import { createBrowser } from './browser.svelte.js';
import { createCommands } from './commands.js';
import { createDrag } from './drag.svelte.js';
import { createEditorState } from './editor.svelte.js';
import { createFind } from './find.svelte.js';
import { createFolderOperations } from './folder-operations.js';
import { createFoldersState } from './folders.svelte.js';
import { createFolds } from './folds.svelte.js';
import { fromKv } from '../../shared/workspace/svelte/from-kv.js';
import { createLayout } from './layout.svelte.js';
import { createLinks } from './links.svelte.js';
import { createListUndo } from './list-undo.svelte.js';
import { createLoneBrowser } from './lone-browser.js';
import { createMirrorState } from './mirror.svelte.js';
import { createModeOperations } from './mode-operations.js';
import { createNoteOperations } from './note-operations.js';
import { createNoticesState } from './notices.svelte.js';
import { createOverlays } from './overlays.svelte.js';
import { createRecentNotes } from './recent-notes.js';
import { createSaving } from './saving.svelte.js';
import { createSyncState } from './sync.svelte.js';
import { createTransfers } from './transfers.svelte.js';
import { commandsForWindow } from './window-commands.js';

function createParts(host: HostClient, snapshot: Snapshot) {
  const preferences = createPreferencesProxy(host, snapshot.preferences);
  const folders = createFoldersState(createFoldersProxy(host, snapshot.folders), preferences);
  const typeAhead = createTypeAhead();
  const overlays = createOverlays(typeAhead);
  const layout = createLayout(preferences);
  const editor = createEditorState({
    host,
    typeAhead,
    layout,
    overlays,
    servicesFor: (id): NoteServices => ({ links: links.forNote(id), folds: folds.forNote(id) }),
  });
  const sync = createSyncState(host, snapshot);
  const { role } = snapshot;
  const browser =
    role.kind === 'main'
      ? createBrowser(host, preferences, folders, editor.hasFocus)
      : createLoneBrowser(host, role.noteId, () => sync.overview.status.state !== 'off');
  const links = createLinks({ host, browser, editor, folders, overlays });
  const folds = createFolds(fromKv(preferences, 'foldedHeadings'), overlays);
  const listUndo = createListUndo();
  editor.onEdit(listUndo.clear);
  return {
    host,
    /** This window shows one note, without the list and the sidebar. */
    isNoteWindow: role.kind !== 'main',
    folders,
    browser,
    links,
    folds,
    editor,
    find: createFind(editor, layout),
    layout,
    listUndo,
    recentNotes: createRecentNotes(host, browser, fromKv(preferences, 'recentNoteIds')),
    overlays,
    drag: createDrag(),
    saving: createSaving(host, snapshot.saveProblem),
    sync,
    mirror: createMirrorState(host, snapshot.mirror),
    notices: createNoticesState(host, snapshot.notices),
    userName: fromKv(preferences, 'name'),
    appearance: {
      theme: fromKv(preferences, 'theme'),
      textSize: fromKv(preferences, 'textSize'),
      lineWidth: fromKv(preferences, 'lineWidth'),
    },
    smartPunctuation: fromKv(preferences, 'isSmartPunctuationOn'),
    spellCheck: fromKv(preferences, 'isSpellCheckOn'),
    quickNote: {
      isOn: fromKv(preferences, 'isQuickNoteOn'),
      shortcut: fromKv(preferences, 'quickNoteShortcut'),
    },
  };
}

function createOperations(parts: AppParts) {
  const folder = createFolderOperations(parts);
  const notes = createNoteOperations(parts, folder);
  return {
    folder,
    notes,
    modes: createModeOperations(parts, notes.show),
    transfers: createTransfers(parts),
  };
}

/** Resolves once there is enough for a first paint that will not jump. */
export async function openAppState(host: HostClient) {
  const parts = createParts(host, await host.request('connect', {}));
  const operations = createOperations(parts);
  await parts.browser.refresh();
  const commands = commandsForWindow(createCommands(parts, operations), parts);
  return { ...parts, ...operations, commands };
}

export type AppParts = ReturnType<typeof createParts>;
export type Operations = ReturnType<typeof createOperations>;
export type AppState = Awaited<ReturnType<typeof openAppState>>;

export const [getApp, setApp] = createContext<AppState>();

import { app, nativeTheme, type BrowserWindowConstructorOptions } from 'electron';
import type { WindowRole } from '../../shared/ipc.js';
import type { NoteId } from '../../shared/notes/workspace.js';
import { createSignal, type Unsubscribe } from '../../shared/workspace/signal.js';
import { createAppWindow, type AppWindow } from './app-window.js';
import { bringToFront, openPageWindow, pageBackground } from './page-window.js';
import { placeBeside, placeAtPointer, readPlacement, rememberPlacement } from './window-bounds.js';

const MAIN_LIMITS = { minWidth: 340, minHeight: 380 };
const NOTE_LIMITS = { minWidth: 400, minHeight: 300 };
const NOTE_SIZE = { width: 680, height: 660 };
const QUICK_SIZE = { width: 480, height: 420 };

/** The open windows: at most one main one, and any number that each show one note. */
export type Windows = {
  /** In the order in which they last had the focus, the latest first. */
  readonly all: readonly AppWindow[];
  /** The window that has the focus, or had it last. */
  readonly front: AppWindow | undefined;
  onOpen: (listener: (window: AppWindow) => void) => Unsubscribe;
  /** Another window is in front, or the one in front has other commands. */
  onFrontChanged: (listener: () => void) => Unsubscribe;
  setEnabledCommands: (window: AppWindow, ids: readonly string[]) => void;
  /** Brings the main window to the front, or opens it. */
  showMain: () => AppWindow;
  /** Brings the note's own window to the front, or opens one. */
  showNote: (noteId: NoteId) => AppWindow;
  /** Opens a window that starts a new note, unless it is given one to use again. */
  showQuick: (existing?: AppWindow) => AppWindow;
};

export function createWindows(dataDir: string): Windows {
  let all: readonly AppWindow[] = [];
  const openings = createSignal<AppWindow>();
  const frontChanges = createSignal<void>();
  const without = (window: AppWindow) => all.filter((each) => each !== window);

  function arrange(next: AppWindow[]) {
    all = next;
    frontChanges.emit();
  }

  const putFirst = (window: AppWindow) => arrange([window, ...without(window)]);

  function open(role: WindowRole, options: BrowserWindowConstructorOptions) {
    const window = createAppWindow(openPageWindow(options), role);
    window.native.on('focus', () => putFirst(window)).on('closed', () => arrange(without(window)));
    putFirst(window);
    openings.emit(window);
    return window;
  }

  function raise(window: AppWindow) {
    bringToFront(window.native);
    return window;
  }

  nativeTheme.on('updated', () =>
    all.forEach(({ native }) => native.setBackgroundColor(pageBackground())),
  );

  return {
    get all() {
      return all;
    },
    get front() {
      return all[0];
    },
    onOpen: openings.subscribe,
    onFrontChanged: frontChanges.subscribe,
    setEnabledCommands(window, ids) {
      window.enabledCommands = ids;
      if (window === all[0]) frontChanges.emit();
    },

    showMain() {
      const existing = all.find(({ role }) => role.kind === 'main');
      if (existing) return raise(existing);
      const { isMaximized, ...bounds } = readPlacement(dataDir);
      const window = open({ kind: 'main' }, { ...bounds, ...MAIN_LIMITS });
      if (isMaximized) window.native.maximize();
      rememberPlacement(window.native, dataDir);
      return window;
    },
    showNote(noteId) {
      const existing = all.find(({ role }) => role.kind !== 'main' && role.noteId === noteId);
      if (existing) return raise(existing);
      const bounds = placeBeside(
        all.map(({ native }) => native.getBounds()),
        NOTE_SIZE,
      );
      return open({ kind: 'note', noteId }, { ...bounds, ...NOTE_LIMITS });
    },
    showQuick(existing) {
      const options = { ...placeAtPointer(QUICK_SIZE), ...NOTE_LIMITS, autoHideMenuBar: true };
      // Another app may be the active one.
      if (process.platform === 'darwin') app.focus({ steal: true });
      return raise(existing ?? open({ kind: 'quick', noteId: null }, options));
    },
  };
}

// Shows the selected note in the editor for its mode.
//
// A note takes time to open, and the last one stays on show meanwhile. So the "wanted" note, which
// was last asked for, can differ from the "shown" one. What is typed for the wanted note waits in
// the type-ahead until that note is shown.
import { flushSync } from 'svelte';
import { createSignal } from '../../shared/workspace/signal.js';
import { createThrottle } from '../../shared/workspace/throttle.js';
import type { CommandId } from '../../shared/commands.js';
import { messageOf } from '../../shared/workspace/errors.js';
import type { Peer } from '../../shared/notes/sync.js';
import type { NoteId, SpaceId } from '../../shared/notes/workspace.js';
import type { ContentHandle, Mode } from '../../shared/workspace/index.js';
import { createFileServices } from '../editor/attachments/services.js';
import { flushSelection } from '../editor/dom-selection.js';
import { createNoteEditor, type EditorOptions, type NoteEditor } from '../editor/note-editor.js';
import type { NoteServices } from '../editor/services.js';
import { formatCount } from '../format.js';
import type { Surface } from '../modes/surface.js';
import type { SheetEditor } from '../sheet/sheet-editor.js';
import type { TypeAhead } from '../type-ahead.js';
import type { HostClient } from '../host/client.js';
import { openReplica } from '../host/replica.js';
import { createBookmarks, type Bookmark } from './bookmarks.js';
import { createCursorReports } from './cursor-reports.js';
import { openLanguageMenu } from './language-menu.js';
import type { Layout } from './layout.svelte.js';
import { createModeEditors, lazyModeOf } from './mode-editors.js';
import type { Overlays } from './overlays.svelte.js';
import { createUndoHistories } from './undo-histories.js';

const WORD_COUNT_INTERVAL_MS = 500;

const DEFAULT_STATUS = {
  isTooNew: false,
  isInTitle: false,
  isInTable: false,
  canUndo: false,
  canRedo: false,
};

/** The note on show in the editor pane, and what the toolbar needs to know about it. */
export function createEditorState({
  host,
  typeAhead,
  layout,
  overlays,
  servicesFor,
}: {
  host: HostClient;
  typeAhead: TypeAhead;
  layout: Layout;
  overlays: Overlays;
  servicesFor: (id: NoteId) => NoteServices;
}) {
  const element = document.createElement('div');
  const scroller = () => element.closest('[data-note-scroller]');
  const hasFocus = () => element.contains(document.activeElement);
  const bookmarks = createBookmarks();
  const edits = createSignal<void>();
  const focusRefusals = createSignal<void>();
  const modeEditors = createModeEditors();
  const histories = createUndoHistories(host);

  let surface = $state.raw<Surface>();
  let editor = $state.raw<NoteEditor>();
  let sheet = $state.raw<SheetEditor>();
  let mode = $state<Mode>();
  let content = $state.raw<ContentHandle>();
  let lateLines = $state.raw<string[]>([]);
  let problem = $state<string>();
  /** The formats at the cursor, each between spaces. */
  let formats = $state('');
  let size = $state(formatCount(0, 'word'));
  let hasOutline = $state(false);
  let options = $state.raw<EditorOptions>({
    isReadOnly: false,
    isSpellCheckOn: true,
    isSmartPunctuationOn: false,
    sinksTickedItems: false,
    tags: [],
  });
  const matches = $state({ count: 0, number: 0 });
  const status = $state({ ...DEFAULT_STATUS });

  let wantedId: NoteId | null = null;
  let spaceId: SpaceId | undefined;
  let lockState: number | undefined;
  let shownId: NoteId | null = null;
  let closeShown = () => {};
  let saveHistory = () => {};
  let lastReplica = 0;
  /** Settles once the note that was last asked for is on show, and is then unset. */
  let opening: Promise<void> | undefined;

  const countSize = createThrottle(() => {
    if (surface && 'rowCount' in surface) size = formatCount(surface.rowCount(), 'row');
    else size = formatCount(surface?.wordCount() ?? 0, 'word');
    hasOutline = editor?.hasOutline() ?? false;
  }, WORD_COUNT_INTERVAL_MS);

  const cursorReports = createCursorReports(host, () =>
    surface && shownId && spaceId
      ? { spaceId, noteId: shownId, cursor: surface.sharedCursor() }
      : null,
  );

  function onChange() {
    cursorReports.report(shownId);
    if (!surface) return;
    const { formats: active = [], ...flags } = surface.status();
    // Unlike an array, a string is unchanged if the formats are, so typing re-renders nothing.
    formats = ` ${active.join(' ')} `;
    Object.assign(status, { ...DEFAULT_STATUS, ...flags });
    Object.assign(matches, surface.finder.status());
    countSize.call();
  }

  function unmount() {
    const isLosingFocus = surface !== undefined && hasFocus();
    // What is typed until the next editor is there belongs in that editor.
    if (isLosingFocus && !typeAhead.target && wantedId) typeAhead.wait('editor');
    saveHistory();
    surface?.destroy();
    sheet = undefined;
    editor = undefined;
    surface = undefined;
    formats = '';
  }

  function clear() {
    closeShown();
    closeShown = () => {};
    shownId = null;
    content = undefined;
    mode = undefined;
    lateLines = [];
    histories.handOver({ except: wantedId });
  }

  /** Shows a note in the editor for its mode, whose code must have loaded. */
  function mount(id: NoteId, handle: ContentHandle, cursor?: number) {
    const { history, save } = histories.claim(id, handle);
    saveHistory = () => save(surface?.saveHistory());
    const setup = {
      place: element,
      handle,
      cursor,
      history,
      options,
      onChange,
      onEdit: edits.emit,
    };
    mode = handle.mode;
    switch (lazyModeOf(handle)) {
      case 'text':
        surface = modeEditors.loaded.text?.(setup);
        break;
      case 'sheet':
        sheet = modeEditors.loaded.sheet?.({
          ...setup,
          onMenu: (menu) => overlays.open({ kind: 'menu', ...menu }),
          onCopy: (text) => host.request('copyText', { text }),
        });
        surface = sheet;
        break;
      default:
        editor = createNoteEditor({
          ...setup,
          files: createFileServices(host, overlays, id),
          services: servicesFor(id),
          onPickLanguage: () => openLanguageMenu(overlays, editor),
          onRefusePaste: () =>
            overlays.toast({ message: 'The clipboard holds nothing that a note can show' }),
        });
        surface = editor;
    }
  }

  /** Scrolls a newly mounted editor, reads its status, and gives it what was typed. */
  function present(scrollTop: number) {
    // An editor with a `scroll` of its own scrolls inside the pane, which then stays at its top.
    scroller()?.scrollTo(0, surface?.scroll ? 0 : scrollTop);
    surface?.scroll?.set(scrollTop);
    onChange();
    countSize.flush();
    if (surface && shownId === wantedId) void typeAhead.deliver('editor', surface.focus);
  }

  /** A search result's scroll position is not remembered: the one from before the search is. */
  function currentBookmark(): Bookmark {
    const scrollTop =
      surface?.finder.scrollBeforeResult() ?? surface?.scroll?.get() ?? scroller()?.scrollTop ?? 0;
    return { cursor: surface?.cursor() ?? Infinity, scrollTop, mode };
  }

  /** For a new note this finishes without waiting, so that the next keystroke lands in it. */
  async function open(id: NoteId, isNew: boolean) {
    lastReplica += 1;
    const number = lastReplica;
    // Asked for first, so that the answer is here by the time the note is.
    const fetchingHistory = isNew ? undefined : histories.fetch(id);
    const replica = openReplica(host, number, id, flushSelection);
    const { handle } = replica;
    let place: Bookmark | undefined;
    const isWanted = () => wantedId === id && lastReplica === number;
    try {
      // The old note stays up meanwhile, so that nothing flickers.
      if (!isNew) await Promise.all([replica.loaded, fetchingHistory]);
      while (!modeEditors.isReadyFor(handle)) await modeEditors.loadFor(handle);
      if (!isWanted()) {
        histories.handOver({ except: wantedId });
        return replica.close();
      }
      clear();
      const bookmark = bookmarks.get(id);
      if (bookmark?.mode === handle.mode) place = bookmark;
      mount(id, handle, place?.cursor);
      shownId = id;
      content = handle;
      const stopFollowing = modeEditors.follow(handle, {
        onLateLines(lines) {
          lateLines = lines;
        },
        unmount,
        mount() {
          if (!surface) mount(id, handle);
          present(0);
        },
      });
      closeShown = () => {
        bookmarks.set(id, currentBookmark());
        stopFollowing();
        unmount();
        replica.close();
      };
    } catch (error) {
      replica.close();
      if (!isWanted()) return;
      clear();
      typeAhead.cancel('editor');
      problem = messageOf(error);
      return;
    }
    present(place?.scrollTop ?? 0);
  }

  function startOpening(id: NoteId, isNew: boolean) {
    const opened = open(id, isNew).finally(() => {
      if (opening === opened) opening = undefined;
    });
    opening = opened;
  }

  /** Focuses the note that was last asked for, as soon as it is there. */
  function focus() {
    const wasHidden = layout.isNoteHidden;
    layout.showNote();
    if (wasHidden) flushSync();
    if (!wantedId || problem !== undefined) return focusRefusals.emit();
    typeAhead.wait('editor');
    if (surface && shownId === wantedId) void typeAhead.deliver('editor', surface.focus);
  }

  return {
    /** Holds the editor. It outlives the components around it. */
    element,
    status,
    matches,
    /** The editor on show, whatever the note's mode. */
    get surface() {
      return surface;
    },
    /** The editor on show, if it is that of rich text. */
    get richText() {
      return editor;
    },
    /** The editor on show, if it is that of a sheet. */
    get sheet() {
      return sheet;
    },
    /** This window's copy of the note on show. */
    get content() {
      return content;
    },
    get mode() {
      return mode;
    },
    /** What was written in the note's old form after it had been converted elsewhere. */
    get lateLines() {
      return lateLines;
    },
    get shownId() {
      return shownId;
    },
    /** Why the selected note could not be opened. */
    get problem() {
      return problem;
    },
    /** How many words the note has, or rows if it is a sheet. */
    get size() {
      return size;
    },
    get hasOutline() {
      return hasOutline && editor !== undefined;
    },
    /** Whether the note can be changed, whatever its mode. */
    get canWrite() {
      return surface !== undefined && !status.isTooNew && !options.isReadOnly;
    },
    /** Whether it can be changed as rich text, and so formatted. */
    get canEditRichText() {
      return editor !== undefined && !status.isTooNew && !options.isReadOnly;
    },
    onEdit: edits.subscribe,
    /** Calls back when the editor should get the focus, and there is none. */
    onFocusRefused: focusRefusals.subscribe,
    /** Has the cursor start in a note's first line, and not at its end. */
    startAtTop: (id: NoteId) => bookmarks.set(id, { cursor: 1, scrollTop: 0, mode: 'richtext' }),
    /** Runs `act` on the note that was last asked for, and never on the one that it is replacing. */
    whenShown(act: () => void) {
      const id = wantedId;
      if (!opening) return act();
      void opening.then(() => {
        if (shownId === id) act();
      });
    },
    /** For a window that is closing: leaves the note's undo history with the host. */
    handOverHistory() {
      saveHistory();
      histories.handOver({ except: null });
    },
    hasFocus,
    printable: () => surface?.printable?.() ?? element,
    showsBlank: (id: NoteId) => shownId === id && surface?.isEmpty() === true,
    hasFormat: (id: CommandId) => formats.includes(` ${id} `),

    /** Opens a note, or clears the pane. A note is reopened if its space or `lockState` has changed. */
    show(
      note: { id: NoteId; spaceId: SpaceId } | null,
      { isNew = false, ...given }: { isNew?: boolean; lockState?: number } = {},
    ) {
      const id = note?.id ?? null;
      const isSameNote = id === wantedId;
      if (isSameNote && note?.spaceId === spaceId && given.lockState === lockState) return;
      wantedId = id;
      spaceId = note?.spaceId;
      lockState = given.lockState;
      problem = undefined;
      // Typing must not run on into another note. A caller that wants it to calls `focus` next.
      const isLeavingFocusedNote = hasFocus() && !isNew && !isSameNote;
      if (isLeavingFocusedNote && !typeAhead.target) layout.autoFocusList();
      if (id) return startOpening(id, isNew);
      typeAhead.cancel('editor');
      clear();
      onChange();
    },
    /** While anything syncs, others are told where the cursor is. */
    setSyncing: cursorReports.setSyncing,
    showPeers(peers: readonly Peer[]) {
      const here = peers.filter(({ noteId }) => noteId === shownId);
      cursorReports.setHasPeers(here.length > 0);
      surface?.showPeers(here);
    },
    setOptions(next: EditorOptions) {
      options = next;
      surface?.setOptions(next);
    },
    focus,
    /** Once `choosing` settles, focuses the selected note and gives it what was typed meanwhile. */
    async focusAfter(choosing: Promise<unknown>) {
      typeAhead.wait('selection');
      try {
        await choosing;
        flushSync();
        if (typeAhead.target === 'selection') focus();
      } finally {
        typeAhead.cancel('selection');
      }
    },
  };
}

export type EditorState = ReturnType<typeof createEditorState>;

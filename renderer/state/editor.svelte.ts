import { flushSync } from 'svelte';
import { createSignal } from '../../shared/workspace/signal.js';
import { createThrottle } from '../../shared/workspace/throttle.js';
import type { CommandId } from '../../shared/commands.js';
import { messageOf } from '../../shared/errors.js';
import type { Peer } from '../../shared/notes/sync.js';
import type { NoteId, SpaceId } from '../../shared/notes/workspace.js';
import type { EditorOptions, NoteEditor } from '../editor/note-editor.js';
import { afterFirstPaint } from '../first-paint.js';
import type { TypeAhead } from '../type-ahead.js';
import type { HostClient } from '../host/client.js';
import { createBookmarks } from './bookmarks.js';
import { openLanguageMenu } from './language-menu.js';
import type { Layout } from './layout.svelte.js';
import type { Overlays } from './overlays.svelte.js';

const WORD_COUNT_INTERVAL_MS = 250;
const CURSOR_INTERVAL_MS = 100;

// The editor's code is half the app's, so it loads once the list is on screen.
const importEditor = () => afterFirstPaint.then(() => import('../editor/index.js'));

/** The note on show in the editor pane, and what the toolbar needs to know about it. */
export function createEditorState({
  host,
  typeAhead,
  layout,
  overlays,
}: {
  host: HostClient;
  typeAhead: TypeAhead;
  layout: Layout;
  overlays: Overlays;
}) {
  const element = document.createElement('div');
  const scroller = () => element.closest('[data-note-scroller]');
  const hasFocus = () => element.contains(document.activeElement);
  const bookmarks = createBookmarks();
  const edits = createSignal<void>();
  let code: Awaited<ReturnType<typeof importEditor>> | undefined;
  const loadingCode = importEditor().then((loaded) => (code = loaded));

  let editor = $state.raw<NoteEditor>();
  let problem = $state<string>();
  let formats = $state('');
  let wordCount = $state(0);
  let options = $state.raw<EditorOptions>({
    isReadOnly: false,
    isSpellCheckOn: true,
    isSmartPunctuationOn: false,
    tags: [],
  });
  const matches = $state({ count: 0, number: 0 });
  const status = $state({
    isTooNew: false,
    isInTitle: false,
    isInTable: false,
    canUndo: false,
    canRedo: false,
  });

  let wantedId: NoteId | null = null;
  let spaceId: SpaceId | undefined;
  let isSyncing = false;
  let lastWhereabouts = 'null';
  let shownId: NoteId | null = null;
  let closeShown = () => {};
  let lastReplica = 0;

  const countWords = createThrottle(
    () => (wordCount = editor?.wordCount() ?? 0),
    WORD_COUNT_INTERVAL_MS,
  );

  const tellWhereabouts = createThrottle(() => {
    const where =
      isSyncing && editor && shownId && spaceId
        ? { spaceId, noteId: shownId, cursor: editor.sharedCursor() }
        : null;
    if (lastWhereabouts !== (lastWhereabouts = JSON.stringify(where)))
      void host.request('setWhereabouts', { where });
  }, CURSOR_INTERVAL_MS);

  function onChange() {
    if (isSyncing) tellWhereabouts.call();
    if (!editor) return;
    const { formats: active, ...flags } = editor.status();
    // As a string, the same formats are the same value, and so a key re-renders nothing.
    formats = ` ${active.join(' ')} `;
    Object.assign(status, flags);
    Object.assign(matches, editor.finder.status());
    countWords.call();
  }

  function clear() {
    closeShown();
    closeShown = () => {};
    editor = undefined;
    shownId = null;
    formats = '';
  }

  /** Runs to its end without waiting if the note is new, so that the very next key lands in it. */
  async function open(id: NoteId, isNew: boolean) {
    const { openReplica, createNoteEditor, createFileServices } = code ?? (await loadingCode);
    const number = (lastReplica += 1);
    const replica = openReplica(host, number, id);
    const isWanted = () => wantedId === id && lastReplica === number;
    try {
      // The old note stays up meanwhile, so that nothing flickers.
      if (!isNew) await replica.loaded;
      if (!isWanted()) return replica.close();
      if (hasFocus() && !typeAhead.place) typeAhead.wait('editor');
      clear();
      const created = createNoteEditor({
        place: element,
        handle: replica.handle,
        cursor: bookmarks.get(id)?.cursor,
        options,
        onChange,
        files: createFileServices(host, overlays, id),
        onEdit: edits.emit,
        onOpenLink: (url) => void host.request('openLink', { url }),
        onPickLanguage: () => openLanguageMenu(overlays, editor),
        onRefusePaste: () => overlays.toast({ message: 'The clipboard holds nothing that a note can show' }),
      });
      editor = created;
      shownId = id;
      closeShown = () => {
        const scrollTop = created.finder.scrollBeforeResult() ?? scroller()?.scrollTop ?? 0;
        bookmarks.set(id, { cursor: created.cursor(), scrollTop });
        created.destroy();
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
    scroller()?.scrollTo(0, bookmarks.get(id)?.scrollTop ?? 0);
    countWords.flush();
    onChange();
    void typeAhead.deliver('editor', editor.focus);
  }

  /** Focuses the note that was last asked for, as soon as it is there. */
  function focus() {
    if (!wantedId || problem !== undefined) return;
    typeAhead.wait('editor');
    if (editor && shownId === wantedId) void typeAhead.deliver('editor', editor.focus);
  }

  return {
    /** Holds the editor. It outlives the components around it, and so does the undo history. */
    element,
    status,
    matches,
    /** Settles when the editor's code has loaded. */
    loaded: loadingCode as Promise<unknown>,
    get current() {
      return editor;
    },
    get shownId() {
      return shownId;
    },
    /** Why the selected note could not be opened. */
    get problem() {
      return problem;
    },
    get wordCount() {
      return wordCount;
    },
    get canEdit() {
      return editor !== undefined && !status.isTooNew && !options.isReadOnly;
    },
    onEdit: edits.subscribe,
    hasFocus,
    showsBlank: (id: NoteId) => shownId === id && editor?.isEmpty() === true,
    hasFormat: (id: CommandId) => formats.includes(` ${id} `),

    /** A note that has moved to another space is opened again, there. */
    show(note: { id: NoteId; spaceId: SpaceId } | null, { isNew = false } = {}) {
      const id = note?.id ?? null;
      const isSameNote = id === wantedId;
      if (isSameNote && note?.spaceId === spaceId) return;
      [wantedId, spaceId] = [id, note?.spaceId];
      problem = undefined;
      // Typing must not run on into another note. Whoever wants it to calls `focus` next.
      if (hasFocus() && !isNew && !isSameNote && !typeAhead.place) layout.driftToList();
      if (id) return void open(id, isNew);
      typeAhead.cancel('editor');
      clear();
      onChange();
    },
    /** While anything syncs, others are told where the cursor is. */
    setSyncing(isOn: boolean) {
      isSyncing = isOn;
      tellWhereabouts.call();
    },
    showPeers: (peers: readonly Peer[]) =>
      editor?.showPeers(peers.filter(({ noteId }) => noteId === shownId)),
    setOptions(next: EditorOptions) {
      options = next;
      editor?.setOptions(next);
    },
    focus,
    /** Keeps keys from now on, for whichever note is selected once `choosing` has settled. */
    async focusAfter(choosing: Promise<unknown>) {
      typeAhead.wait('selection');
      try {
        await choosing;
        flushSync();
        if (typeAhead.place === 'selection') focus();
      } finally {
        typeAhead.cancel('selection');
      }
    },
  };
}

export type EditorState = ReturnType<typeof createEditorState>;

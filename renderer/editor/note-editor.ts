import { chainCommands } from 'prosemirror-commands';
import type { Command } from 'prosemirror-state';
import { isInTable } from 'prosemirror-tables';
import { EditorView } from 'prosemirror-view';
import type { CommandId } from '../../shared/commands.js';
import type { FileMatch } from '../../shared/notes/file-texts.js';
import type { Peer, Presence } from '../../shared/notes/sync.js';
import { isKnownContent } from '../../shared/richtext/compatibility.js';
import type { ContentHandle } from '../../shared/workspace/index.js';
import { pictureCopying } from './attachments/copying.js';
import { attachAt, fileIntake } from './attachments/inserting.js';
import { attachmentKeys } from './attachments/menu.js';
import { changePicture, selectedPicture } from './attachments/picture-links.js';
import { revealFile } from './attachments/revealing.js';
import type { FileServices } from './attachments/services.js';
import { attachmentViews } from './attachments/views.js';
import { boundState, unboundState, watchForUnknownContent } from './binding.js';
import { blockAttributes } from './block-attributes.js';
import { listItemView } from './checkbox-view.js';
import { clipboardProps } from './clipboard/props.js';
import { codeBlockView, showLanguageButton, setLanguage } from './code/language-control.js';
import { activeFormats, editorCommands, isInTitle, type EditorCommandId } from './commands.js';
import { cursorsKey, sharedCursor } from './cursors.js';
import { flushSelection } from './dom-selection.js';
import { createFinder, type Finder, type Scroll } from '../find/finder.js';
import { createFindTarget } from './find/target.js';
import { handles } from './handles/plugin.js';
import { linkAt, setLink } from './links.js';
import { longNoteMarks, scrollPlace } from './long-notes.js';
import { hasOutline, outlineOf, type Heading } from './outline.js';
import { keepCursorInView } from './scrolling.js';
import type { NoteServices } from './services.js';
import { slashSuggestions } from './slash-menu.js';
import { suggestionList } from './suggestions.js';
import { interruptsTyping, isFromYjs } from './undo-steps.js';
import { isBlank, wordCountOf } from './word-count.js';
import { emptyHistory, type SavedHistory } from './yjs/history.js';
import { endUndoStep } from './yjs/plugins.js';

export type EditorOptions = {
  isReadOnly: boolean;
  isSpellCheckOn: boolean;
  isSmartPunctuationOn: boolean;
  sinksTickedItems: boolean;
  /** The tags in use in any note, each with its `#`. */
  tags: readonly string[];
};

export type EditorStatus = {
  /** The note holds content from a newer version, so only its text is shown. */
  isTooNew: boolean;
  formats: CommandId[];
  isInTitle: boolean;
  isInTable: boolean;
  canUndo: boolean;
  canRedo: boolean;
};

export type NoteEditorSetup = {
  place: HTMLElement;
  handle: ContentHandle;
  /** Where the cursor starts, if not at the end. */
  cursor?: number;
  /** What `saveHistory` gave when the note was last open. */
  history?: unknown;
  options: EditorOptions;
  files: FileServices;
  services: NoteServices;
  /** The text, the selection or the status may have changed. */
  onChange: () => void;
  /** The user has changed the note. */
  onEdit: () => void;
  /** The user has pressed the language button of the code block at the cursor. */
  onPickLanguage: () => void;
  /** The clipboard held nothing that a note can hold. */
  onRefusePaste: () => void;
};

/** The rich-text surface. `Surface` describes the members that all three editors have. */
export type NoteEditor = {
  status: () => EditorStatus;
  saveHistory: () => SavedHistory | undefined;
  finder: Finder;
  scroll: Scroll;
  cursor: () => number;
  sharedCursor: () => Presence['cursor'];
  showPeers: (peers: readonly Peer[]) => void;
  wordCount: () => number;
  isEmpty: () => boolean;
  /** Whether the note has enough headings to be worth an outline. */
  hasOutline: () => boolean;
  outline: () => Heading[];
  /** Takes the focus, and runs a command as one step of undo. It does nothing in a read-only note. */
  run: (id: EditorCommandId) => void;
  /** The address of the link at the cursor, or '', and where on the screen the cursor is. */
  describeLink: () => { href: string; left: number; right: number; top: number; bottom: number };
  /** Links the selected text or picture. An empty address removes the link. */
  setLink: (href: string) => void;
  /** Asks the user to pick files, and puts them at the cursor. */
  attach: (source?: 'files' | 'camera') => Promise<unknown>;
  /** Scrolls to where a search has found its words in an attachment. */
  revealFile: (match: FileMatch) => void;
  /** Scrolls to the language button of the code block at the cursor. Returns its language and place. */
  showLanguageButton: () => { name: string; anchor: DOMRect } | undefined;
  /** Sets the language of the code block at the cursor. `null` is plain text. */
  setLanguage: (id: string | null) => void;
  focus: () => void;
  setOptions: (options: EditorOptions) => void;
  destroy: () => void;
};

/** Shows a note inside `place`, and edits it through its handle. */
export function createNoteEditor({
  place,
  handle,
  cursor: initialCursor = Infinity,
  history: savedHistory,
  options: initialOptions,
  files,
  onChange,
  onEdit,
  services,
  onPickLanguage,
  onRefusePaste,
}: NoteEditorSetup): NoteEditor {
  let options = initialOptions;
  const history = (savedHistory as SavedHistory | undefined) ?? emptyHistory();
  let isTooNew = false;
  let stopWatching = () => {};

  function createState(cursor: number) {
    stopWatching();
    // asRichText() would convert a note in another mode, and opening must write nothing.
    const fragment = handle.mode === 'richtext' ? handle.asRichText() : undefined;
    isTooNew = !fragment || !isKnownContent(fragment);
    if (fragment && !isTooNew) {
      stopWatching = watchForUnknownContent(fragment, rebind);
      return boundState(fragment, cursor, {
        hasSmartPunctuation: () => options.isSmartPunctuationOn,
        sinksTickedItems: () => options.sinksTickedItems,
        knownTags: () => options.tags,
        services,
        history,
      });
    }
    stopWatching = handle.observe(rebind);
    return unboundState(handle.read());
  }

  function rebind() {
    view.updateState(createState(view.state.selection.head));
    findTarget.restoreQuery();
    onChange();
  }

  const isEditable = () => !isTooNew && !options.isReadOnly;

  const view: EditorView = new EditorView(place, {
    ...clipboardProps(onRefusePaste, files),
    state: createState(initialCursor),
    plugins: [
      blockAttributes(),
      suggestionList(slashSuggestions),
      fileIntake(files),
      attachmentKeys(files),
      pictureCopying(files),
      longNoteMarks(),
      handles(files.openOverlay),
    ],
    editable: isEditable,
    nodeViews: {
      list_item: listItemView,
      code_block: codeBlockView(onPickLanguage),
      ...attachmentViews(files),
    },
    handleScrollToSelection: keepCursorInView,
    attributes: () => ({
      class: 'note-content',
      role: 'textbox',
      tabindex: '0',
      'aria-label': 'Note',
      'aria-multiline': 'true',
      'aria-readonly': String(!isEditable()),
      spellcheck: String(options.isSpellCheckOn),
    }),
    handleClick(_view, _pos, { target, button, shiftKey }) {
      const href = target instanceof Element && target.closest('a')?.getAttribute('href');
      if (href && button === 0 && !shiftKey) services.links.follow(href);
      return false;
    },
    dispatchTransaction(this: EditorView, tr) {
      const isOwnStep = interruptsTyping(this.state, tr);
      if (isOwnStep) endUndoStep(this.state);
      this.updateState(this.state.apply(tr));
      if (isOwnStep) endUndoStep(this.state);
      if (tr.docChanged && !isFromYjs(tr)) onEdit();
      onChange();
    },
  });
  const findTarget = createFindTarget(view);
  const finder = createFinder(findTarget);
  view.dom.addEventListener('focus', finder.endPreview);
  // What is typed after a visit elsewhere is undone by itself, however short the visit.
  view.dom.addEventListener('blur', () => endUndoStep(view.state));
  const stopObserving = handle.timeline.observe(rebind);

  function run(command: Command) {
    if (!isEditable()) return;
    view.focus();
    endUndoStep(view.state);
    command(view.state, view.dispatch, view);
    endUndoStep(view.state);
    // If others have overwritten all that an undo would change, it dispatches nothing, but `canUndo`
    // may still have changed.
    onChange();
  }

  return {
    status: () => ({
      isTooNew,
      formats: activeFormats(view.state),
      isInTitle: isInTitle(view.state),
      isInTable: isInTable(view.state),
      canUndo: Boolean(editorCommands.undo(view.state)),
      canRedo: Boolean(editorCommands.redo(view.state)),
    }),
    saveHistory: () => (history.undo.length + history.redo.length > 0 ? history : undefined),
    finder,
    scroll: scrollPlace(view),
    cursor: () => view.state.selection.head,
    sharedCursor: () => sharedCursor(view.state),
    showPeers(peers) {
      if (peers.length === 0 && !cursorsKey.getState(view.state)?.peers.length) return;
      flushSelection();
      view.dispatch(view.state.tr.setMeta(cursorsKey, peers));
    },
    wordCount: () => wordCountOf(view.state.doc),
    isEmpty: () => isBlank(view.state.doc),
    hasOutline: () => hasOutline(view.state.doc),
    outline: () => outlineOf(view),
    run: (id) => run(editorCommands[id]),
    describeLink: () => ({
      href: (selectedPicture(view.state) ?? linkAt(view.state))?.href ?? '',
      ...view.coordsAtPos(view.state.selection.from),
    }),
    setLink: (href) => run(chainCommands(changePicture({ href: href || null }), setLink(href))),
    attach(source = 'files') {
      // This ends a word that is being composed. The next one would otherwise take its place.
      if (view.composing) {
        view.dom.blur();
        view.focus();
      }
      return attachAt(view, view.state.selection.to, files.pick(source), files);
    },
    revealFile: (match) => revealFile(view, match),
    showLanguageButton: () => showLanguageButton(view),
    setLanguage: (id) => run(setLanguage(id)),
    focus() {
      finder.acceptResult();
      view.focus();
      if (!view.editable) view.dom.focus({ preventScroll: true });
    },
    setOptions(next) {
      options = next;
      // Makes the view read `editable` and `attributes` again.
      view.setProps({});
    },
    destroy() {
      stopObserving();
      stopWatching();
      view.destroy();
    },
  };
}

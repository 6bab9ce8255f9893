import type { NoteId } from '../../shared/notes/workspace.js';
import type { FindStep } from '../find/finder.js';
import type { EditorState } from './editor.svelte.js';
import type { Layout } from './layout.svelte.js';

/** The find bar, and the marks that a search of all notes leaves in the open one. */
export function createFind(editor: EditorState, layout: Layout) {
  let isOpen = $state(false);
  let isReplacing = $state(false);
  let isExact = $state(false);
  let text = $state('');
  /** A result that was chosen in the palette, and whose note is still opening. */
  let awaited: { id: NoteId; search: string } | undefined;

  const finder = () => editor.surface?.finder;

  /** Has the editor mark the find bar's matches, or none if the bar is closed or empty. */
  function applyQuery() {
    const mode = isExact ? 'exact' : 'loose';
    finder()?.setQuery(isOpen && text ? { terms: [text], mode } : null);
  }

  function searchAndStep(step: FindStep) {
    applyQuery();
    finder()?.step(step);
  }

  /** Marks the matches of a search of all notes, in place of the find bar's. */
  function mark(search: string) {
    if (!search.trim()) return applyQuery();
    isOpen = false;
    finder()?.showResult(search);
  }

  function open({ withReplace = false } = {}) {
    finder()?.acceptResult();
    // The selection becomes the text to find, unless it is only the current match. That may differ
    // from what was typed, in case or accents.
    const isMatchSelected = isOpen && editor.matches.number !== 0;
    if (!isMatchSelected) text = finder()?.selectedText() || text;
    isReplacing = withReplace || (isOpen && isReplacing);
    isOpen = true;
    layout.focus('find');
    searchAndStep('nearest');
  }

  return {
    get isOpen() {
      return isOpen;
    },
    get isReplacing() {
      return isReplacing && editor.canWrite;
    },
    set isReplacing(next) {
      isReplacing = next;
    },
    get isExact() {
      return isExact;
    },
    set isExact(next) {
      isExact = next;
      searchAndStep('nearest');
    },
    get text() {
      return text;
    },
    set text(next) {
      text = next;
      searchAndStep('nearest');
    },
    open,
    close() {
      isOpen = false;
      applyQuery();
      editor.focus();
    },
    /** Closes the bar and empties it, and leaves the focus alone. */
    reset() {
      isOpen = false;
      text = '';
      applyQuery();
    },
    step(step: FindStep) {
      if (!text) return open();
      isOpen = true;
      searchAndStep(step);
    },
    /** Call it when the note on show or the list's search has changed. */
    follow(search: string, isResultKept: boolean) {
      if (!search.trim()) {
        if (isResultKept) finder()?.acceptResult();
        else finder()?.leaveResult();
      }
      mark(awaited?.id === editor.shownId ? awaited.search : search);
      awaited = undefined;
    },
    /** Marks a search's matches in this note, as soon as it is on show. */
    showResult(id: NoteId, search: string) {
      if (id === editor.shownId) mark(search);
      else awaited = { id, search };
    },
  };
}

export type Find = ReturnType<typeof createFind>;

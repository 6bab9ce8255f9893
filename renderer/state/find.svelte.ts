import type { NoteId } from '../../shared/notes/workspace.js';
import type { FindStep } from '../editor/finder.js';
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

  const look = () =>
    finder()?.look(isOpen && text ? { terms: [text], mode: isExact ? 'exact' : 'loose' } : null);

  function lookAndStep(step: FindStep) {
    look();
    finder()?.step(step);
  }

  function mark(search: string) {
    if (!search.trim()) return look();
    isOpen = false;
    finder()?.showResult(search);
  }

  function open({ withReplace = false } = {}) {
    finder()?.takeUpResult();
    // A match that is selected may differ from what was typed, in case or accents.
    if (!isOpen || editor.matches.number === 0) text = finder()?.selectedText() || text;
    isReplacing = withReplace || (isOpen && isReplacing);
    isOpen = true;
    layout.focus('find');
    lookAndStep('nearest');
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
      lookAndStep('nearest');
    },
    get text() {
      return text;
    },
    set text(next) {
      text = next;
      lookAndStep('nearest');
    },
    open,
    close() {
      isOpen = false;
      look();
      editor.focus();
    },
    step(step: FindStep) {
      if (!text) return open();
      isOpen = true;
      lookAndStep(step);
    },
    /** Call it when the note on show or the list's search has changed. */
    follow(search: string, isResultKept: boolean) {
      if (!search.trim() && isResultKept) finder()?.takeUpResult();
      else if (!search.trim()) finder()?.leaveResult();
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

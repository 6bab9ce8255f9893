// The list of notes that `[[` opens.
//
// Its rows come from the host, and so lag behind the typing. If the user chooses before the rows for
// the typed title have come, asks for a new note, or types the closing `]]`, the menu gives way to a
// pending choice. That becomes a link once the host has answered.
import { Plugin, PluginKey, type Command, type EditorState } from 'prosemirror-state';
import type { EditorView } from 'prosemirror-view';
import { schema } from '../../../shared/richtext/schema.js';
import { embedNode } from '../../../shared/richtext/wiki-links.js';
import { suggestionKeys, suggestionList, type Suggestions } from '../suggestions.js';
import { isFromYjs } from '../undo-steps.js';
import type { LinkServices } from './services.js';
import { trackPosition } from './track-position.js';

/** As long as a title can be. */
const MAX_TYPED = 160;
/** `[[`, a title, and as much of `]]` as has been typed. */
const OPENED = /\[\[([^[\]\ufffc]*)(\]{0,2})$/;

type Found = Awaited<ReturnType<LinkServices['suggest']>>;
/** `text` is all from the opening brackets to the cursor. */
type Typed = { from: number; text: string; title: string; isClosed: boolean };
type Menu = Typed & {
  found: Found;
  /** The title that `found` is the answer to. It lags behind `title`. */
  foundFor?: string;
  /** Undefined until the user picks a row. */
  index?: number;
};
/**
 * `exact` links only to a note with that very title. `best` takes the best match, or else makes a
 * note. `new` always makes one.
 */
type PendingChoice = Typed & { wanted: 'exact' | 'best' | 'new' };
type Completion = { menu?: Menu; choice?: PendingChoice };

const key = new PluginKey<Completion>('note-completion');

export function typedLink({ doc, selection: { empty, $from } }: EditorState): Typed | undefined {
  const { parent, parentOffset, pos } = $from;
  if (!empty || !parent.isTextblock || parent.type.spec.code) return undefined;
  const start = Math.max(0, parentOffset - MAX_TYPED - '[[]]'.length);
  const before = parent.textBetween(start, parentOffset, undefined, '\ufffc');
  const [text, title = '', closing] = OPENED.exec(before) ?? [];
  if (!text) return undefined;
  const from = pos - text.length;
  // After a backtick, this is code that has yet to be closed.
  const isInOpenCode = before.slice(0, -text.length).split('`').length % 2 === 0;
  if (isInOpenCode || doc.rangeHasMark(from, pos, schema.marks.code)) return undefined;
  return { from, text, title: title.trim(), isClosed: closing === ']]' };
}

/** As in `Title#Heading`, which is left as it was typed. */
const namesSection = ({ title }: Typed) => /[^\s#]#[^\s#]/.test(title);

function canCreate({ title, found, foundFor }: Menu) {
  const isTaken = foundFor === title && found[0]?.match === 'exact';
  return title !== '' && !isTaken;
}

/** Enter alone never takes a note that merely mentions what was typed. */
const bestOf = (found: Found) => (found[0]?.match === 'text' ? undefined : found[0]);

/** After a `!`, it is an embed. */
function replaceWithLink(
  { doc, tr }: EditorState,
  { from, text }: Typed,
  noteId: string,
  label: string,
) {
  const to = from + text.length;
  if (doc.textBetween(from - 1, from) !== '!') {
    return tr.replaceWith(from, to, schema.node('note_link', { noteId, label }));
  }
  // In a wiki link, these characters would mean something else.
  const title = label.replace(/[[\]#|/`]/g, ' ').trim() || 'Note';
  return tr.replaceWith(from - 1, to, embedNode(title, noteId, []));
}

const change =
  (next: (menu: Menu) => Completion): Command =>
  (state, dispatch) => {
    const menu = key.getState(state)?.menu;
    if (menu) dispatch?.(state.tr.setMeta(key, next(menu)));
    return Boolean(menu);
  };

const suggestions: Suggestions = {
  id: 'note-menu',
  label: 'Link to',
  isWide: true,
  listFor(state) {
    const menu = key.getState(state)?.menu;
    if (!menu) return undefined;
    const rows = menu.found.map(({ title, folder }) => ({ label: title, hint: folder }));
    const label = namesSection(menu)
      ? menu.title.replace('#', ' › ')
      : `Create note “${menu.title}”`;
    if (canCreate(menu)) rows.push({ label, hint: '' });
    const lastRow = rows.length - 1;
    const defaultRow = bestOf(menu.found) ? 0 : lastRow;
    const index = Math.min(menu.index ?? defaultRow, lastRow);
    return rows.length > 0 ? { rows, index, at: menu.from } : undefined;
  },
  highlight: (index) => change((menu) => ({ menu: { ...menu, index } })),
  close: change(() => ({})),
  choose: (index) => (state, dispatch) => {
    const menu = key.getState(state)?.menu;
    if (!menu) return false;
    const note = menu.found[index];
    const areRowsStale = menu.index === undefined && menu.foundFor !== menu.title;
    if (note && !areRowsStale) {
      dispatch?.(replaceWithLink(state, menu, note.id, note.title).scrollIntoView());
    } else if (namesSection(menu)) {
      const end = menu.from + menu.text.replace(/\]+$/, '').length;
      dispatch?.(state.tr.insertText(']]', end, state.selection.to).setMeta(key, {}));
    } else {
      dispatch?.(
        state.tr.setMeta(key, { choice: { ...menu, wanted: areRowsStale ? 'best' : 'new' } }),
      );
    }
    return true;
  },
};

/** Turns what was typed into a link once the host has answered, unless it has changed by then. */
async function resolveChoice(view: EditorView, services: LinkServices, choice: PendingChoice) {
  const { title, text, wanted } = choice;
  const locate = trackPosition(view, choice.from + 1);
  const best = wanted === 'new' ? undefined : bestOf(await services.suggest(title));
  if (wanted === 'exact' && best?.match !== 'exact') return;
  if (!best && title === '') return;
  const note = best ?? { id: await services.create(title), title };
  const from = (locate() ?? 0) - 1;
  const { doc } = view.state;
  const to = Math.min(from + text.length, doc.content.size);
  if (from >= 0 && view.editable && doc.textBetween(from, to, '\n', '\n') === text) {
    view.dispatch(replaceWithLink(view.state, { ...choice, from }, note.id, note.title));
  }
}

/** Fetches the rows for what is typed, and resolves each pending choice. */
function askForNotes(view: EditorView, services: LinkServices) {
  let isAsking = false;

  /** Only one request to the host runs at a time, however fast the user types. */
  async function ask() {
    const asked = key.getState(view.state)?.menu;
    if (isAsking || !asked || asked.foundFor === asked.title) return;
    isAsking = true;
    const found = await services.suggest(asked.title).finally(() => {
      isAsking = false;
    });
    if (view.isDestroyed) return;
    const answer = change((menu) => ({ menu: { ...menu, found, foundFor: asked.title } }));
    answer(view.state, view.dispatch);
  }

  return {
    update(_view: EditorView, before: EditorState) {
      const choice = key.getState(view.state)?.choice;
      if (choice && choice !== key.getState(before)?.choice) {
        void resolveChoice(view, services, choice);
      }
      void ask();
    },
  };
}

/** These plugins must come after y-prosemirror's own plugin, and before other lists and the keymaps. */
export const noteCompletion = (services: LinkServices) => [
  new Plugin<Completion>({
    key,
    state: {
      init: () => ({}),
      apply(tr, { menu }, before, state) {
        const next = tr.getMeta(key) as Completion | undefined;
        if (next) return next;
        if (!tr.docChanged) return tr.selection.eq(before.selection) ? { menu } : {};
        const typed = typedLink(state);
        if (!typed) return {};
        if (!menu) {
          // The list opens only at the moment when the brackets are typed, so that a list that the
          // user has closed stays closed.
          const isNew = !isFromYjs(tr) && !tr.getMeta('uiEvent') && !typedLink(before);
          const isDeleting = tr.doc.nodeSize < tr.before.nodeSize;
          if (!isNew || (typed.isClosed && isDeleting)) return {};
        }
        if (typed.isClosed) return { choice: { ...typed, wanted: 'exact' } };
        const index = typed.title === menu?.title ? menu.index : undefined;
        return { menu: { found: [], ...menu, ...typed, index } };
      },
    },
    props: { handleKeyDown: suggestionKeys(suggestions) },
    view: (view) => askForNotes(view, services),
  }),
  suggestionList(suggestions),
];

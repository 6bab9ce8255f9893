// The list that `[[` opens. Its rows come from the host, so a choice can be ahead of them.
import { Plugin, PluginKey, type Command, type EditorState } from 'prosemirror-state';
import type { EditorView } from 'prosemirror-view';
import { schema } from '../../../shared/richtext/schema.js';
import { suggestionKeys, suggestionList, type Suggestions } from '../suggestions.js';
import { isFromYjs } from '../undo-steps.js';
import type { LinkHost } from './host.js';
import { pin } from './pin.js';

/** As long as a title can be. */
const MAX_TYPED = 160;
const OPENED = /\[\[([^[\]\ufffc]*)(\]{0,2})$/;

type Found = Awaited<ReturnType<LinkHost['suggest']>>;
/** `text` is all from the opening brackets to the cursor. */
type Typed = { from: number; text: string; title: string; isClosed: boolean };
/** `found` answers `foundFor`. `index` is undefined until the user picks a row. */
type Menu = Typed & { found: Found; foundFor?: string; index?: number };
/** A choice that waits for the host. */
type Choice = Typed & { wanted: 'exact' | 'best' | 'new' };
type Completion = { menu?: Menu; choice?: Choice };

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

const canCreate = ({ title, found, foundFor }: Menu) =>
  title !== '' && !(foundFor === title && found[0]?.match === 'exact');

/** Enter alone never takes a note that merely mentions what was typed. */
const bestOf = (found: Found) => (found[0]?.match === 'text' ? undefined : found[0]);

const linkIn = (state: EditorState, { from, text }: Typed, noteId: string, label: string) =>
  state.tr.replaceWith(from, from + text.length, schema.node('note_link', { noteId, label }));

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
  of(state) {
    const menu = key.getState(state)?.menu;
    if (!menu) return undefined;
    const rows = menu.found.map(({ title, folder }) => ({ label: title, hint: folder }));
    if (canCreate(menu)) rows.push({ label: `Create note “${menu.title}”`, hint: '' });
    const index = Math.min(menu.index ?? (bestOf(menu.found) ? 0 : Infinity), rows.length - 1);
    return rows.length > 0 ? { rows, index, at: menu.from } : undefined;
  },
  highlight: (index) => change((menu) => ({ menu: { ...menu, index } })),
  close: change(() => ({})),
  choose: (index) => (state, dispatch) => {
    const menu = key.getState(state)?.menu;
    if (!menu) return false;
    const note = menu.found[index];
    const isAhead = menu.index === undefined && menu.foundFor !== menu.title;
    if (note && !isAhead) {
      dispatch?.(linkIn(state, menu, note.id, note.title).scrollIntoView());
    } else {
      dispatch?.(state.tr.setMeta(key, { choice: { ...menu, wanted: isAhead ? 'best' : 'new' } }));
    }
    return true;
  },
};

/** Turns what was typed into a link once the host has answered, unless it has changed by then. */
async function settle(view: EditorView, host: LinkHost, choice: Choice) {
  const { title, text, wanted } = choice;
  const locate = pin(view, choice.from + 1);
  const best = wanted === 'new' ? undefined : bestOf(await host.suggest(title));
  if (wanted === 'exact' ? best?.match !== 'exact' : !best && title === '') return;
  const note = best ?? { id: await host.create(title), title };
  const [from, { doc }] = [(locate() ?? 0) - 1, view.state];
  const to = Math.min(from + text.length, doc.content.size);
  if (from >= 0 && view.editable && doc.textBetween(from, to, '\n', '\n') === text) {
    view.dispatch(linkIn(view.state, { ...choice, from }, note.id, note.title));
  }
}

function askHost(view: EditorView, host: LinkHost) {
  let isAsking = false;

  /** One question is in flight at a time, however fast the typing. */
  async function ask() {
    const asked = key.getState(view.state)?.menu;
    if (isAsking || !asked || asked.foundFor === asked.title) return;
    isAsking = true;
    const found = await host.suggest(asked.title).finally(() => (isAsking = false));
    if (view.isDestroyed) return;
    const answer = change((menu) => ({ menu: { ...menu, found, foundFor: asked.title } }));
    answer(view.state, view.dispatch);
  }

  return {
    update(_view: EditorView, before: EditorState) {
      const choice = key.getState(view.state)?.choice;
      if (choice && choice !== key.getState(before)?.choice) void settle(view, host, choice);
      void ask();
    },
  };
}

/** They must come after y-prosemirror's own plugin, and before other lists and the keymaps. */
export const noteCompletion = (host: LinkHost) => [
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
          // Only as the brackets are typed, so that a list that was closed stays closed.
          const isNew = !isFromYjs(tr) && !tr.getMeta('uiEvent') && !typedLink(before);
          if (!isNew || (typed.isClosed && tr.doc.nodeSize < tr.before.nodeSize)) return {};
        }
        if (typed.isClosed) return { choice: { ...typed, wanted: 'exact' } };
        const index = typed.title === menu?.title ? menu.index : undefined;
        return { menu: { found: [], ...menu, ...typed, index } };
      },
    },
    props: { handleKeyDown: suggestionKeys(suggestions) },
    view: (view) => askHost(view, host),
  }),
  suggestionList(suggestions),
];

import { Plugin, PluginKey, type Command, type EditorState } from 'prosemirror-state';
import { findTags } from '../../shared/richtext/tags.js';
import { suggestionKeys, suggestionList, type Suggestions } from './suggestions.js';
import { taggableText } from './tags.js';
import { isFromYjs } from './undo-steps.js';

const MAX_SHOWN = 6;

/** `index` is -1 until an arrow is pressed, so that Enter after a new tag is just Enter. */
type Menu = { tags: string[]; typedLength: number; index: number };

const key = new PluginKey<Menu | null>('tag-completion');

function menuFor(
  { selection: { empty, $from } }: EditorState,
  known: readonly string[],
): Menu | null {
  if (!empty || known.length === 0 || !$from.parent.isTextblock) return null;
  const typed = findTags(taggableText($from.parent)).find(({ to }) => to === $from.parentOffset);
  if (!typed) return null;
  const fitsTyped = (tag: string) =>
    tag.startsWith(`#${typed.name}`) || tag.includes(`/${typed.name}`);
  const tags = known
    .filter((tag) => tag !== `#${typed.name}` && fitsTyped(tag))
    .slice(0, MAX_SHOWN);
  return tags.length > 0 ? { tags, typedLength: typed.to - typed.from, index: -1 } : null;
}

const setMenu =
  (change: (menu: Menu) => Menu | null): Command =>
  (state, dispatch) => {
    const menu = key.getState(state);
    if (menu) dispatch?.(state.tr.setMeta(key, change(menu)));
    return Boolean(menu);
  };

const suggestions: Suggestions = {
  id: 'tag-menu',
  label: 'Tags',
  listFor(state) {
    const menu = key.getState(state);
    if (!menu) return undefined;
    return {
      rows: menu.tags.map((label) => ({ label })),
      index: menu.index,
      at: state.selection.from - menu.typedLength,
    };
  },
  highlight: (index) => setMenu((menu) => ({ ...menu, index })),
  close: setMenu(() => null),
  choose: (index) => (state, dispatch) => {
    const menu = key.getState(state);
    const { from } = state.selection;
    const tag = menu?.tags[index];
    if (tag) dispatch?.(state.tr.insertText(`${tag} `, from - menu.typedLength, from));
    return Boolean(tag);
  },
};

/** Offers the tags in use while one is typed. These plugins must come before the keymaps. */
export const tagCompletion = (knownTags: () => readonly string[]) => [
  new Plugin<Menu | null>({
    key,
    state: {
      init: () => null,
      apply(tr, menu, _before, state) {
        const next = tr.getMeta(key) as Menu | null | undefined;
        if (next !== undefined) return next;
        if (isFromYjs(tr)) return menu && menuFor(state, knownTags());
        if (tr.docChanged) return menuFor(state, knownTags());
        return tr.selectionSet ? null : menu;
      },
    },
    props: { handleKeyDown: suggestionKeys(suggestions) },
  }),
  suggestionList(suggestions),
];

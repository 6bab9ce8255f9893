// A list by the cursor that is worked from the keyboard while the focus stays in the note.
import { Plugin, type Command, type EditorState } from 'prosemirror-state';
import type { EditorView } from 'prosemirror-view';

type Row = { label: string; hint?: string };
/** `index` is the highlighted row, or -1. `at` is the position that the list stands under. */
type Shown = { rows: Row[]; index: number; at: number };

/** One kind of list, such as the `/` menu. Its own plugin keeps its state. */
export type Suggestions = {
  /** The id of the list's element. */
  id: string;
  label: string;
  isWide?: boolean;
  /** What to show, or `undefined` while the list is closed. */
  listFor: (state: EditorState) => Shown | undefined;
  highlight: (index: number) => Command;
  choose: (index: number) => Command;
  close: Command;
};

const GAP = 6;

const sources = new WeakMap<Plugin, Suggestions>();

/**
 * If two lists fit what is typed, as in `[[Plans #ho`, only the list of the earlier plugin is
 * shown.
 */
function shownBy(source: Suggestions, state: EditorState) {
  const shown = source.listFor(state);
  if (!shown) return undefined;
  const allSources = state.plugins.map((plugin) => sources.get(plugin));
  const firstOpen = allSources.find((each) => each?.listFor(state));
  return !firstOpen || firstOpen === source ? shown : undefined;
}

const element = (properties: Partial<HTMLElement>) =>
  Object.assign(document.createElement('div'), properties);

function option(view: EditorView, source: Suggestions, { label, hint = '' }: Row, index: number) {
  const row = element({ id: `${source.id}-${index}`, role: 'option', className: 'menu-item' });
  row.append(
    element({ className: 'flex-1 truncate text-left', dir: 'auto', textContent: label }),
    element({
      className: 'max-w-28 truncate text-xs text-muted',
      dir: 'auto',
      ariaHidden: 'true',
      textContent: hint,
    }),
  );
  row.addEventListener('click', () => source.choose(index)(view.state, view.dispatch));
  row.addEventListener('mousemove', () => {
    if (row.ariaSelected !== 'true') source.highlight(index)(view.state, view.dispatch);
  });
  return row;
}

/** Shows the list by the cursor's line, outside the pane that would clip it. */
function openList(view: EditorView, source: Suggestions) {
  const list = element({
    id: source.id,
    role: 'listbox',
    ariaLabel: source.label,
    className: `raised fixed ${source.isWide ? 'w-80' : 'w-60'} scroll-py-1.5 overflow-y-auto p-1.5`,
  });
  let shownLabels = '';

  function place() {
    const { left, top, bottom } = view.coordsAtPos(source.listFor(view.state)?.at ?? 0);
    const above = top - 2 * GAP;
    const below = innerHeight - bottom - 2 * GAP;
    const isBelow = list.scrollHeight <= below || below >= above;
    list.style.maxHeight = `${isBelow ? below : above}px`;
    list.style.top = `${isBelow ? bottom + GAP : top - GAP - list.offsetHeight}px`;
    list.style.left = `${Math.min(left - GAP, innerWidth - list.offsetWidth - GAP)}px`;
  }

  const listening = new AbortController();
  const { signal } = listening;
  window.addEventListener('scroll', place, { signal, capture: true });
  window.addEventListener('resize', place, { signal });
  view.dom.addEventListener('blur', () => source.close(view.state, view.dispatch), { signal });
  // The focus stays in the note.
  list.addEventListener('mousedown', (event) => event.preventDefault());
  document.body.append(list);

  return {
    show({ rows, index }: Shown) {
      const labels = JSON.stringify(rows);
      if (labels !== shownLabels) {
        shownLabels = labels;
        list.replaceChildren(...rows.map((row, at) => option(view, source, row, at)));
      }
      [...list.children].forEach((row, at) => {
        row.ariaSelected = String(at === index);
        row.toggleAttribute('data-selected', at === index);
      });
      place();
      list.children[index]?.scrollIntoView({ block: 'nearest' });
    },
    close() {
      listening.abort();
      list.remove();
    },
  };
}

/** Draws the list, and tells a screen reader which of its rows is highlighted. */
export function suggestionList(source: Suggestions) {
  const plugin = new Plugin({
    props: {
      attributes(state): Record<string, string> {
        const menu = shownBy(source, state);
        if (!menu) return {};
        return {
          'aria-autocomplete': 'list',
          'aria-controls': source.id,
          ...(menu.index >= 0 && { 'aria-activedescendant': `${source.id}-${menu.index}` }),
        };
      },
    },
    view() {
      let list: ReturnType<typeof openList> | undefined;
      function close() {
        list?.close();
        list = undefined;
      }
      return {
        update(view) {
          const menu = shownBy(source, view.state);
          if (!menu || !view.editable) return close();
          list ??= openList(view, source);
          list.show(menu);
        },
        destroy: close,
      };
    },
  });
  sources.set(plugin, source);
  return plugin;
}

function commandForKey(source: Suggestions, { rows: { length }, index }: Shown, key: string) {
  switch (key) {
    case 'ArrowDown':
      return source.highlight((index + 1) % length);
    case 'ArrowUp':
      return source.highlight((index > 0 ? index : length) - 1);
    case 'Enter':
      return source.choose(index);
    case 'Tab':
      return source.choose(Math.max(index, 0));
    case 'Escape':
      return source.close;
    default:
      return undefined;
  }
}

/** The `handleKeyDown` that works a list while it is open. */
export const suggestionKeys =
  (source: Suggestions) =>
  ({ state, dispatch }: EditorView, event: KeyboardEvent) => {
    const shown = shownBy(source, state);
    if (!shown || event.shiftKey || event.altKey || event.ctrlKey || event.metaKey) return false;
    const command = commandForKey(source, shown, event.key);
    const isHandled = command?.(state, dispatch);
    if (!isHandled) return false;
    // Otherwise Escape would also reach the app, and move the focus out of the note.
    event.stopPropagation();
    return true;
  };

import { Plugin } from 'prosemirror-state';
import type { EditorView } from 'prosemirror-view';
import { commands } from '../../shared/commands.js';
import { shortcutLabel } from '../shortcuts.js';
import type { EditorCommandId } from './commands.js';
import { closeSlashMenu, highlightBlock, insertBlock, slashMenuOf } from './slash-menu.js';

const LIST_ID = 'slash-menu';
const GAP = 6;

const optionId = (index: number) => `${LIST_ID}-${index}`;

const element = (properties: Partial<HTMLElement>) =>
  Object.assign(document.createElement('div'), properties);

function option(view: EditorView, id: EditorCommandId, index: number) {
  const row = element({ id: optionId(index), role: 'option', className: 'menu-item' });
  row.append(
    element({ className: 'flex-1 truncate', textContent: commands[id].label }),
    element({
      className: 'text-xs text-muted',
      ariaHidden: 'true',
      textContent: shortcutLabel(id) ?? '',
    }),
  );
  row.addEventListener('click', () => insertBlock(id)(view.state, view.dispatch));
  row.addEventListener('mousemove', () => {
    if (row.ariaSelected !== 'true') highlightBlock(index)(view.state, view.dispatch);
  });
  return row;
}

/** Shows the list by the cursor's line, outside the pane that would clip it. */
function openList(view: EditorView) {
  const list = element({
    id: LIST_ID,
    role: 'listbox',
    ariaLabel: 'Insert a block',
    className: 'raised fixed w-60 scroll-py-1.5 overflow-y-auto p-1.5',
  });
  let shownIds: EditorCommandId[] = [];

  function place() {
    const { left, top, bottom } = view.coordsAtPos(view.state.selection.$from.start());
    const [above, below] = [top - 2 * GAP, innerHeight - bottom - 2 * GAP];
    const isBelow = list.scrollHeight <= below || below >= above;
    list.style.maxHeight = `${isBelow ? below : above}px`;
    list.style.top = `${isBelow ? bottom + GAP : top - GAP - list.offsetHeight}px`;
    list.style.left = `${Math.min(left - GAP, innerWidth - list.offsetWidth - GAP)}px`;
  }

  const listening = new AbortController();
  const { signal } = listening;
  window.addEventListener('scroll', place, { signal, capture: true });
  window.addEventListener('resize', place, { signal });
  view.dom.addEventListener('blur', () => closeSlashMenu(view.state, view.dispatch), { signal });
  // The focus stays in the note.
  list.addEventListener('mousedown', (event) => event.preventDefault());
  document.body.append(list);

  return {
    show({ ids, index }: { ids: EditorCommandId[]; index: number }) {
      if (ids !== shownIds) list.replaceChildren(...ids.map((id, at) => option(view, id, at)));
      shownIds = ids;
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

/** Draws the `/` menu, and tells a screen reader which of its rows is highlighted. */
export const slashMenuView = new Plugin({
  props: {
    attributes(state): Record<string, string> {
      const menu = slashMenuOf(state);
      if (!menu) return {};
      return {
        'aria-autocomplete': 'list',
        'aria-controls': LIST_ID,
        'aria-activedescendant': optionId(menu.index),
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
        const menu = slashMenuOf(view.state);
        if (menu && view.editable) (list ??= openList(view)).show(menu);
        else close();
      },
      destroy: close,
    };
  },
});

import type { Node } from 'prosemirror-model';
import type { NodeViewConstructor } from 'prosemirror-view';
import { ignoreSecondClick } from '../second-click.js';
import { isTouchScreen } from '../touch-screen.js';

const hasBox = (item: Node) => item.attrs.checked !== null;

/** A list item, with a real checkbox if it has one. */
export const listItemView: NodeViewConstructor = (node, view, getPos) => {
  const dom = document.createElement('li');
  if (!hasBox(node)) {
    return { dom, contentDOM: dom, update: (next) => next.type === node.type && !hasBox(next) };
  }

  const box = Object.assign(document.createElement('input'), { type: 'checkbox', tabIndex: -1 });
  const contentDOM = document.createElement('div');
  const holder = Object.assign(document.createElement('span'), { contentEditable: 'false' });
  holder.append(box);
  dom.append(holder, contentDOM);

  function show(item: Node) {
    box.checked = item.attrs.checked === true;
    box.ariaLabel = item.firstChild?.textContent.trim() || 'Empty item';
    dom.dataset.checked = String(box.checked);
  }

  // Ticking leaves the cursor where it is.
  box.addEventListener('mousedown', (event) => event.preventDefault());
  box.addEventListener('click', (event) => {
    const pos = getPos();
    if (!view.editable || pos === undefined) return event.preventDefault();
    // The editor takes the focus, so that Undo takes back the tick. On a phone that would raise the keyboard.
    if (!isTouchScreen()) view.focus();
    const ticking = view.state.tr.setNodeAttribute(pos, 'checked', box.checked);
    view.dispatch(ticking);
    const hasSunk = view.state.doc !== ticking.doc;
    if (hasSunk) ignoreSecondClick();
  });
  show(node);

  return {
    dom,
    contentDOM,
    update(next) {
      const isSameKind = next.type === node.type && hasBox(next);
      if (isSameKind) show(next);
      return isSameKind;
    },
    stopEvent: ({ target }) => target === box,
    ignoreMutation: ({ type, target }) => type !== 'selection' && !contentDOM.contains(target),
  };
};

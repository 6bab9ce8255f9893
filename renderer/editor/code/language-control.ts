import type { Node } from 'prosemirror-model';
import { TextSelection, type Command } from 'prosemirror-state';
import type { EditorView, NodeViewConstructor } from 'prosemirror-view';
import { withinBlocks } from '../selection.js';
import { languageName } from './languages.js';

/** Sets the language of the block at the cursor, keeping whatever else followed its fence. */
export const setLanguage =
  (id: string | null): Command =>
  (state, dispatch) => {
    const { $from } = withinBlocks(state.selection);
    if (!$from.parent.type.spec.code) return false;
    const info = ($from.parent.attrs.language as string | null) ?? '';
    const language = id && info.trim().replace(/^\S*/, id);
    dispatch?.(state.tr.setNodeAttribute($from.before(), 'language', language));
    return true;
  };

/** Scrolls to the language button of the code block at the cursor. Returns its language and place. */
export function showLanguageButton(view: EditorView) {
  const { $from } = withinBlocks(view.state.selection);
  if (!$from.parent.type.spec.code) return undefined;
  const block = view.nodeDOM($from.before()) as HTMLElement;
  const control = block.querySelector('button') as HTMLElement;
  // In a long block it may be off the screen, where a menu could not be seen.
  control.scrollIntoView({ block: 'nearest' });
  return {
    name: languageName($from.parent.attrs.language),
    anchor: control.getBoundingClientRect(),
  };
}

/** A code block with a button that names its language. The cursor is in it when `onPick` is called. */
export const codeBlockView =
  (onPick: () => void): NodeViewConstructor =>
  (node, view, getPos) => {
    const dom = Object.assign(document.createElement('div'), { className: 'code-block' });
    const pre = Object.assign(document.createElement('pre'), { spellcheck: false });
    const contentDOM = document.createElement('code');
    const button = Object.assign(document.createElement('button'), {
      className: 'code-language',
      tabIndex: -1,
      ariaHasPopup: 'menu',
    });
    // Inside the <pre>, the button would be a place for the cursor to stop.
    const holder = Object.assign(document.createElement('div'), { contentEditable: 'false' });
    holder.append(button);
    pre.append(contentDOM);
    dom.append(holder, pre);

    function show({ attrs }: Node) {
      const name = languageName(attrs.language);
      if (button.dataset.name === name) return;
      // As generated content, the name is never part of the note's text.
      button.dataset.name = name;
      button.ariaLabel = `Language: ${name}`;
    }

    button.addEventListener('mousedown', (event) => event.preventDefault());
    button.addEventListener('click', (event) => {
      const pos = getPos();
      if (!view.editable || pos === undefined) return;
      event.stopPropagation();
      const { doc, selection, tr } = view.state;
      if (selection.$from.start() !== pos + 1) {
        view.dispatch(tr.setSelection(TextSelection.create(doc, pos + 1)));
      }
      view.focus();
      onPick();
    });
    show(node);

    return {
      dom,
      contentDOM,
      update(next) {
        if (next.type === node.type) show(next);
        return next.type === node.type;
      },
      stopEvent: ({ target }) => target === button,
      ignoreMutation: ({ type, target }) => type === 'attributes' && target === button,
    };
  };

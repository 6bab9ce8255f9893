import { Plugin } from 'prosemirror-state';
import { Decoration, DecorationSet, type EditorView } from 'prosemirror-view';
import type { Unsubscribe } from '../../../shared/workspace/index.js';
import {
  foldsIn,
  foldTracking,
  leaveFolds,
  toggleFold,
  toggleSection,
  unfoldAll,
  unfoldBeforeDeleting,
} from './folds.js';
import { hideFoldedBlocks } from './hiding.js';
import { sectionAt } from './sections.js';

export type FoldControls = { toggle: () => boolean; unfoldAll: () => boolean };

/** What folding needs of the app, for one note. */
export type FoldServices = {
  load: () => string[];
  save: (ids: string[]) => void;
  attach: (controls: FoldControls) => Unsubscribe;
};

/** Where the dots after a folded heading lie, in ems from its last letter. */
const DOTS = { from: 0.35, to: 1.9 };

// The chevron and the dots are CSS generated content, because a real element in the line would
// disturb the caret and input methods. So a press on them is recognised by its coordinates.
function pressedSection(view: EditorView, { target, clientX, clientY }: MouseEvent) {
  if (!(target instanceof HTMLHeadingElement) || target.parentNode !== view.dom) return undefined;
  const { doc } = view.state;
  const section = sectionAt(doc, doc.resolve(view.posAtDOM(target, 0)).index(0));
  const { left, right } = target.getBoundingClientRect();
  if (!section) return undefined;
  // The chevron lies outside the heading's box.
  const isOnChevron = clientX < left || clientX >= right;
  if (isOnChevron) return section;
  if (!target.hasAttribute('data-folded')) return undefined;
  const end = view.coordsAtPos(section.from - 1, -1);
  const ems = Math.abs(clientX - end.left) / parseFloat(getComputedStyle(target).fontSize);
  const isPastText = view.posAtCoords({ left: clientX, top: clientY })?.pos === section.from - 1;
  const isOnDots = isPastText && clientY >= end.top && ems > DOTS.from && ems < DOTS.to;
  return isOnDots ? section : undefined;
}

/** The plugins that fold headings. They write nothing to the note, and must come before the keymaps. */
export const folding = (services: FoldServices) => [
  foldTracking(services),
  new Plugin({ view: hideFoldedBlocks }),
  new Plugin({
    props: {
      decorations: (state) =>
        DecorationSet.create(
          state.doc,
          foldsIn(state).map(({ pos, from }) => Decoration.node(pos, from, { 'data-folded': '' })),
        ),
      handleKeyDown: ({ state, dispatch }, { key }) =>
        key === 'Delete' && unfoldBeforeDeleting(state, dispatch),
      handleDOMEvents: {
        mousedown(view, event) {
          const section = event.button === 0 ? pressedSection(view, event) : undefined;
          if (section) event.preventDefault();
          return toggleSection(section)(view.state, view.dispatch);
        },
      },
    },
    view(view) {
      // A view takes no transaction while it is being made.
      queueMicrotask(() => {
        if (!view.isDestroyed) leaveFolds(view.state, view.dispatch);
      });
      return {
        destroy: services.attach({
          toggle: () => toggleFold(view.state, (tr) => view.dispatch(tr.scrollIntoView())),
          unfoldAll: () => unfoldAll(view.state, view.dispatch),
        }),
      };
    },
  }),
];

import { Decoration, ViewPlugin, type EditorView } from '@codemirror/view';
import { findAddresses } from '../find-addresses.js';

const UNCHECKED = Decoration.mark({ attributes: { spellcheck: 'false' } });

const markAddresses = ({ state, visibleRanges }: EditorView) =>
  Decoration.set(
    visibleRanges.flatMap((visible) =>
      findAddresses(state.sliceDoc(visible.from, visible.to)).map(({ from, to }) =>
        UNCHECKED.range(visible.from + from, visible.from + to),
      ),
    ),
  );

/** Keeps the spell checker off the web and e-mail addresses on screen. */
export const addressSpelling = ViewPlugin.define(
  (view) => ({
    decorations: markAddresses(view),
    update({ docChanged, viewportChanged }) {
      if (docChanged || viewportChanged) this.decorations = markAddresses(view);
    },
  }),
  { decorations: ({ decorations }) => decorations },
);

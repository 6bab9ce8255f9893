import { EditorView } from '@codemirror/view';
import type * as Y from 'yjs';
import type { Match } from '../find/line-matches.js';
import type { ScanTarget } from '../find/scanning-finder.js';
import { showMatches } from './marks.js';
import { scrollerOf, scrollOf } from './scroll.js';

export function findTarget(view: EditorView, undo: Y.UndoManager): ScanTarget {
  function isInView(place: number) {
    const pane = scrollerOf(view)?.getBoundingClientRect();
    const spot = view.coordsAtPos(place);
    return Boolean(pane && spot && spot.top >= pane.top && spot.bottom <= pane.bottom);
  }

  return {
    scan(matchLine) {
      const matches: Match[] = [];
      let start = 0;
      for (const line of view.state.doc.iterLines()) {
        for (const { from, to } of matchLine(line)) {
          matches.push({ from: start + from, to: start + to });
        }
        start += line.length + 1;
      }
      return matches;
    },
    selection: () => view.state.selection.main,
    selectedText: () =>
      view.state.sliceDoc(view.state.selection.main.from, view.state.selection.main.to),
    select: ({ from, to }) => view.dispatch({ selection: { anchor: from, head: to } }),
    reveal({ from }) {
      if (!isInView(from)) {
        view.dispatch({ effects: EditorView.scrollIntoView(from, { y: 'center' }) });
      }
    },
    moveCursorToResult({ to }) {
      const { doc, selection } = view.state;
      const isBelowTitle = to > doc.line(1).to;
      if (isBelowTitle && to <= doc.length && !isInView(selection.main.head)) {
        view.dispatch({ selection: { anchor: to } });
      }
    },
    mark: ({ matches, current }) => showMatches(view, matches, current),
    replace(matches, insert) {
      const changes = view.state.changes(matches.map(({ from, to }) => ({ from, to, insert })));
      undo.stopCapturing();
      view.dispatch({ changes });
      undo.stopCapturing();
      return changes.mapPos(matches.at(-1)?.to ?? 0, 1);
    },
    isWritable: () => !view.state.readOnly,
    scroll: scrollOf(view),
  };
}

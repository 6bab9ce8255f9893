import type { Match } from '../find/line-matches.js';
import type { ScanTarget } from '../find/scanning-finder.js';
import type { CellEditor } from './cell-editor.js';
import type { Grid } from './grid.js';
import { cellAt, placeOf, type Selection } from './selection.js';
import type { View } from './view.js';

const matchAt = (from: number) => ({ from, to: from + 1 });

/** A match is a whole cell, however often the text is in it. */
export function findTarget(
  grid: Grid,
  selection: Selection,
  editor: CellEditor,
  view: View,
): ScanTarget {
  let markedMatches: readonly Match[] = [];

  return {
    scan(matchLine) {
      const matches: Match[] = [];
      for (let row = 0; row <= grid.last('row'); row += 1) {
        for (let column = 0; column <= grid.last('column'); column += 1) {
          const text = grid.get({ row, column });
          if (text && matchLine(text).length > 0) matches.push(matchAt(placeOf({ row, column })));
        }
      }
      return matches;
    },
    selection: () => matchAt(placeOf(selection.active)),
    selectedText: () =>
      editor.field.value.slice(editor.field.selectionStart, editor.field.selectionEnd),
    select({ from }) {
      editor.commit();
      selection.set(cellAt(from));
    },
    reveal: ({ from }) => view.reveal(cellAt(from)),
    moveCursorToResult({ from }) {
      if (cellAt(from).row > 0 && !editor.isEditing) selection.set(cellAt(from));
    },
    mark({ matches, current }) {
      if (matches !== markedMatches) view.marks.matches = new Set(matches.map(({ from }) => from));
      markedMatches = matches;
      view.marks.current = matches[current]?.from ?? -1;
      view.redraw();
    },
    replace(matches, replacement, matchLine) {
      const replaceIn = (text: string) =>
        matchLine(text).reduceRight(
          (result, { from, to }) => result.slice(0, from) + replacement + result.slice(to),
          text,
        );
      grid.undo.stopCapturing();
      grid.change(() => {
        for (const { from } of matches) {
          grid.write(cellAt(from), [[replaceIn(grid.get(cellAt(from)))]]);
        }
      });
      grid.undo.stopCapturing();
      return matches.at(-1)?.to ?? 0;
    },
    isWritable: () => !editor.field.readOnly,
    scroll: view.scroll,
  };
}

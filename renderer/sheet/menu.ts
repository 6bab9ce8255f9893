import { commands } from '../../shared/commands.js';
import type { MenuItem } from '../state/overlays.svelte.js';
import type { LineCommandId, Operations } from './operations.js';
import type { SortDirection } from './sorting.js';

export type SheetCommandId = LineCommandId | SortDirection | 'rename' | 'clear' | 'cut' | 'copy';

const ARROWS = { moveRowUp: '↑', moveRowDown: '↓', moveColumnLeft: '←', moveColumnRight: '→' };

export function sheetMenu(
  { lines, linesOf }: Operations,
  isReadOnly: boolean,
  run: (id: SheetCommandId) => void,
): MenuItem[] {
  const item = (id: SheetCommandId, label: string) => ({ label, run: () => run(id) });
  if (isReadOnly) return [item('copy', 'Copy')];

  function line(id: LineCommandId) {
    const { length } = linesOf(id.includes('Row') ? 'row' : 'column');
    // "Delete Row" becomes "Delete 3 Rows".
    const label = commands[id].label.replace(/Row|Column/, (noun) =>
      length > 1 ? `${length} ${noun}s` : noun,
    );
    const shortcut = id in ARROWS ? `Alt+${ARROWS[id as keyof typeof ARROWS]}` : undefined;
    return { ...item(id, label), shortcut, isDisabled: !lines[id].isPossible() };
  }

  return [
    item('cut', 'Cut'),
    item('copy', 'Copy'),
    item('clear', 'Clear'),
    '-',
    item('ascending', 'Sort Ascending'),
    item('descending', 'Sort Descending'),
    '-',
    line('addRowAbove'),
    line('addRowBelow'),
    line('moveRowUp'),
    line('moveRowDown'),
    line('deleteRow'),
    '-',
    line('addColumnLeft'),
    line('addColumnRight'),
    line('moveColumnLeft'),
    line('moveColumnRight'),
    item('rename', 'Rename Column'),
    line('deleteColumn'),
  ];
}

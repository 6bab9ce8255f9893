import { chainCommands, toggleMark } from 'prosemirror-commands';
import type { Command, EditorState } from 'prosemirror-state';
import type { CommandId } from '../../shared/commands.js';
import { schema, type MarkName } from '../../shared/richtext/schema.js';
import {
  insertRule,
  isInQuote,
  setBody,
  toggleCodeBlock,
  toggleHeading,
  toggleQuote,
} from './blocks.js';
import { keepingTypedKey } from './input-rules.js';
import { moveItems, sendTickedToBottom } from './list-order.js';
import { indent, itemAt, kindOf, outdent, toggleChecked, toggleList } from './lists.js';
import { highlightIn, toggleHighlight } from './previews/colours.js';
import {
  insertCallout,
  insertDiagram,
  insertEmbed,
  insertFootnote,
  insertMaths,
} from './previews/commands.js';
import { toggleScript } from './previews/scripts.js';
import { onSelectedLines, withinBlocks } from './selection.js';
import { tableCommands } from './tables/commands.js';
import { indentParagraphs, outdentParagraphs } from './tabs.js';
import { redo, undo } from './yjs/plugins.js';

// Partly bold text turns wholly bold, as in word processors.
const mark = (name: MarkName) => toggleMark(schema.marks[name], null, { removeWhenPresent: false });

export const editorCommands = {
  undo: keepingTypedKey(undo),
  redo,
  heading1: onSelectedLines(toggleHeading(1)),
  heading2: onSelectedLines(toggleHeading(2)),
  heading3: onSelectedLines(toggleHeading(3)),
  body: onSelectedLines(setBody),
  bold: mark('bold'),
  italic: mark('italic'),
  underline: mark('underline'),
  strike: mark('strike'),
  highlight: toggleHighlight,
  highlightGreen: highlightIn('green'),
  highlightBlue: highlightIn('blue'),
  highlightRed: highlightIn('red'),
  highlightPurple: highlightIn('purple'),
  superscript: toggleScript('sup'),
  subscript: toggleScript('sub'),
  code: mark('code'),
  bulletList: onSelectedLines(toggleList('bulletList')),
  numberedList: onSelectedLines(toggleList('numberedList')),
  checklist: onSelectedLines(toggleList('checklist')),
  toggleChecked: onSelectedLines(toggleChecked),
  indent: onSelectedLines(chainCommands(indent, indentParagraphs)),
  outdent: onSelectedLines(chainCommands(outdent, outdentParagraphs)),
  moveItemUp: onSelectedLines(moveItems('up')),
  moveItemDown: onSelectedLines(moveItems('down')),
  sendTickedToBottom,
  quote: onSelectedLines(toggleQuote),
  codeBlock: onSelectedLines(toggleCodeBlock),
  rule: insertRule,
  callout: insertCallout,
  maths: insertMaths,
  diagram: insertDiagram,
  footnote: insertFootnote,
  embed: insertEmbed,
  ...tableCommands,
} satisfies Partial<Record<CommandId, Command>>;

export type EditorCommandId = keyof typeof editorCommands;

/** In Markdown a table's cell is one line, and cannot hold these. */
export const NOT_IN_TABLES: readonly EditorCommandId[] = [
  'callout',
  'diagram',
  'embed',
  'insertTable',
];

/** The names of the marks that all the selected text has, white space aside. */
function activeMarks({ doc, storedMarks, selection: { $from, from, to, empty } }: EditorState) {
  if (empty) return (storedMarks ?? $from.marks()).map(({ type }) => type.name);
  let shared: string[] | undefined;
  doc.nodesBetween(from, to, (node) => {
    if (shared?.length === 0) return false;
    if (!node.text?.trim()) return true;
    const names = node.marks.map(({ type }) => type.name);
    shared = shared?.filter((name) => names.includes(name)) ?? names;
    return false;
  });
  return shared ?? [];
}

/** The formats in force throughout the selection, each by the id of the command that sets it. */
export function activeFormats(state: EditorState) {
  const { $from } = withinBlocks(state.selection);
  const { level } = $from.parent.attrs as { level?: number | null };
  const item = itemAt($from);
  const formats = activeMarks(state);
  if ($from.parent.type.spec.code) formats.push('codeBlock');
  else formats.push(level ? `heading${level}` : 'body');
  if (item) formats.push(kindOf(item));
  if (isInQuote($from)) formats.push('quote');
  return formats as CommandId[];
}

/** Whether the cursor is in a plain first line, which is shown as the title. */
export function isInTitle({ selection: { $from, $to } }: EditorState) {
  const isFirstLine = $from.depth === 1 && $from.index(0) === 0 && $from.sameParent($to);
  return isFirstLine && $from.parent.attrs.level === null;
}

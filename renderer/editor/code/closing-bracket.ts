import { InputRule } from 'prosemirror-inputrules';

const indentOf = (line: string) => line.slice(0, line.length - line.trimStart().length);

/**
 * Enter in code keeps the line's indentation. So when a closing bracket is typed at the start of
 * the new line, this rule moves it back to the outer indentation.
 */
export const closingBracketRule = new InputRule(
  /\n([ \t]+)([)\]}])$/,
  (state, [, indent = '', bracket = ''], _start, end) => {
    const { parent, parentOffset } = state.doc.resolve(end);
    const lines = parent.textBetween(0, parentOffset).split('\n').slice(0, -1);
    const above = lines.filter((line) => line.trim() !== '').map(indentOf);
    const outer = above.findLast(({ length }) => length < indent.length);
    // Any other indentation is the person's own choice.
    if (outer === undefined || above.at(-1) !== indent) return null;
    return state.tr.insertText(outer + bracket, end - indent.length, end);
  },
  { inCode: 'only' },
);

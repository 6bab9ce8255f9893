// A paragraph as the writer sees it.
import { Mark, type Node } from 'prosemirror-model';
import { schema } from '../schema.js';
import { writeAtom } from './inline-nodes.js';
import { KEEPS_ESCAPE, LITERAL } from './foreign-syntax.js';
import { layerName, spellingsOf, toLayers } from './spelling-mark.js';

/** The text of a `finished` run is Markdown, and that of a `break` is `SOFT` or `HARD`. */
export type Run = {
  kind: 'text' | 'finished' | 'break';
  text: string;
  marks: readonly Mark[];
  isAngled?: boolean;
};

// Until the last step, characters that the text cannot hold stand for what must not be escaped.
const SOFT = '\n';
export const HARD = '\0\n';
export const LITERAL_NEWLINE = '\r';

const STILL_KEEPS_ESCAPE = new RegExp(`^(?:${KEEPS_ESCAPE.source})`, 'u');
export const isCode = (marks: readonly Mark[]) => Boolean(schema.marks.code.isInSet(marks));

/** The marks that go on across a break: those that did when it was read, and still can. */
function marksAcross({ attrs }: Node, before: Node | undefined, after: Node | undefined) {
  if (!attrs.within || !before?.isText || !after?.isText) return Mark.none;
  const [names, next] = [(attrs.within as string).split(' '), toLayers(after.marks)];
  return toLayers(before.marks).filter(
    (mark) => names.includes(layerName(mark)) && mark.isInSet(next),
  );
}

export function toRuns(nodes: readonly Node[]) {
  const runs: Run[] = [];
  function addText(text: string, marks: readonly Mark[], isAngled: boolean) {
    const last = runs.at(-1);
    if (last?.kind === 'text' && Mark.sameSet(last.marks, marks)) last.text += text;
    else if (text) runs.push({ kind: 'text', text, marks, isAngled });
  }
  nodes.forEach((node, at) => {
    if (node.type === schema.nodes.hard_break) {
      const marks = marksAcross(node, nodes[at - 1], nodes[at + 1]);
      return void runs.push({ kind: 'break', text: node.attrs.soft ? SOFT : HARD, marks });
    }
    if (node.text === undefined) {
      return void runs.push({ kind: 'finished', text: writeAtom(node), marks: Mark.none });
    }
    const [marks, spellings] = [toLayers(node.marks), spellingsOf(node.marks)];
    const text = node.text.replaceAll('\0', '\uFFFD');
    const isAngled = spellings.includes('angled');
    if (spellings.includes('escaped') && !isCode(marks) && /^[$%{#[]+$/.test(text)) {
      const following = text + (nodes[at + 1]?.text ?? '');
      return Array.from(text).forEach((character, index) => {
        if (!STILL_KEEPS_ESCAPE.test(following.slice(index))) addText(character, marks, false);
        else runs.push({ kind: 'finished', text: `\\${character}`, marks });
      });
    }
    if (!text.includes('\n')) return addText(text, marks, isAngled);
    text.split('\n').forEach((line, index) => {
      if (index > 0) runs.push({ kind: 'break', text: HARD, marks: Mark.none });
      addText(line, marks, isAngled);
    });
  });
  return runs;
}

/** Whether `read` is what `runs` should read back as. Some places can only hold a hard break. */
export const isSameRuns = (runs: Run[], read: Run[], isOneLine: boolean) =>
  runs.length === read.length &&
  runs.every(({ kind, text, marks }, at) => {
    const other = read[at];
    if (kind !== other?.kind || !Mark.sameSet(marks, other.marks)) return false;
    if (text === other.text || text !== SOFT) return text === other.text;
    return isOneLine || [at - 1, at + 1].some((near) => (runs[near]?.kind ?? 'break') === 'break');
  });

const LITERALS = new RegExp(`(${LITERAL})`, 'u');

/** The runs with maths and its like as finished Markdown, or `undefined` if they have none. */
export function finishLiterals(runs: Run[]) {
  const groups: Run[] = [];
  for (const run of runs) {
    const last = groups.at(-1);
    const kind = run.kind === 'break' ? 'text' : run.kind;
    // A blank line would end a literal within a paragraph, but not one that is a block.
    const text = run.kind === 'break' ? run.text.replace('\n', '\n\0\0') : run.text;
    if (kind === 'text' && last?.kind === kind && Mark.sameSet(last.marks, run.marks)) {
      last.text += text;
    } else {
      groups.push({ ...run, kind, text });
    }
  }
  const hasLiteral = ({ kind, text, marks }: Run) =>
    kind === 'text' && !isCode(marks) && LITERALS.test(text);
  if (!groups.some(hasLiteral)) return undefined;
  return groups.flatMap((group) =>
    (hasLiteral(group) ? group.text.split(LITERALS) : [group.text]).flatMap((part, at): Run[] => {
      const text = part.replaceAll('\n\0\0', '\n');
      if (at % 2 === 1 || group.kind === 'finished') {
        return [{ ...group, kind: 'finished', text: text.replaceAll('\n', LITERAL_NEWLINE) }];
      }
      return text
        .split(/(\0?\n)/)
        .filter(Boolean)
        .map((text) => ({ ...group, kind: text.endsWith('\n') ? 'break' : 'text', text }));
    }),
  );
}

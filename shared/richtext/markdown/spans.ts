// A paragraph as the writer sees it: a flat list of runs, each with one set of marks.
import { Mark, type Node } from 'prosemirror-model';
import { schema } from '../schema.js';
import { writeAtom } from './inline-nodes.js';
import { KEEPS_ESCAPE, LITERAL } from './foreign-syntax.js';
import { layerName, spellingsOf, toLayers } from './spelling-mark.js';

export type Run = {
  kind: 'text' | 'finished' | 'break';
  /**
   * In a `text` run, text that is yet to be escaped. In a `finished` run, Markdown that is ready to
   * write. In a `break`, `SOFT` or `HARD`.
   */
  text: string;
  marks: readonly Mark[];
  isAngled?: boolean;
};

// Placeholders for line breaks, which must not be escaped. They use characters that a run's own
// text cannot hold, and `writeInline` replaces them last of all.
const SOFT = '\n';
export const HARD = '\0\n';
export const LITERAL_NEWLINE = '\r';
export const SOFT_OR_HARD = /(\0?\n)/;

const STILL_KEEPS_ESCAPE = new RegExp(`^(?:${KEEPS_ESCAPE.source})`, 'u');
const ONLY_ESCAPABLE = /^[$%{#[]+$/;

export const isCode = (marks: readonly Mark[]) => Boolean(schema.marks.code.isInSet(marks));

/**
 * The marks that continue across a line break: those that crossed it when the Markdown was read,
 * and that the text on both sides still has.
 */
function marksAcross({ attrs }: Node, before: Node | undefined, after: Node | undefined) {
  if (!attrs.within || !before?.isText || !after?.isText) return Mark.none;
  const names = (attrs.within as string).split(' ');
  const next = toLayers(after.marks);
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

  /** Keeps the author's backslash before each character that still needs it. */
  function addEscaped(text: string, marks: readonly Mark[], textAfter: string) {
    const following = text + textAfter;
    Array.from(text).forEach((character, index) => {
      if (STILL_KEEPS_ESCAPE.test(following.slice(index))) {
        runs.push({ kind: 'finished', text: `\\${character}`, marks });
      } else {
        addText(character, marks, false);
      }
    });
  }

  nodes.forEach((node, at) => {
    if (node.type === schema.nodes.hard_break) {
      const marks = marksAcross(node, nodes[at - 1], nodes[at + 1]);
      runs.push({ kind: 'break', text: node.attrs.soft ? SOFT : HARD, marks });
      return;
    }
    if (node.text === undefined) {
      runs.push({ kind: 'finished', text: writeAtom(node), marks: Mark.none });
      return;
    }
    const marks = toLayers(node.marks);
    const spellings = spellingsOf(node.marks);
    const text = node.text.replaceAll('\0', '\uFFFD');
    const isAngled = spellings.includes('angled');
    if (spellings.includes('escaped') && !isCode(marks) && ONLY_ESCAPABLE.test(text)) {
      addEscaped(text, marks, nodes[at + 1]?.text ?? '');
    } else if (text.includes('\n')) {
      text.split('\n').forEach((line, index) => {
        if (index > 0) runs.push({ kind: 'break', text: HARD, marks: Mark.none });
        addText(line, marks, isAngled);
      });
    } else {
      addText(text, marks, isAngled);
    }
  });
  return runs;
}

/** Whether a neighbouring run is a break, or lies beyond an end of the paragraph. */
export const isLineEdge = (run: Run | undefined) => run === undefined || run.kind === 'break';

/** Whether `read` is what `runs` should read back as. Some places can only hold a hard break. */
export const isSameRuns = (runs: Run[], read: Run[], isOneLine: boolean) =>
  runs.length === read.length &&
  runs.every(({ kind, text, marks }, at) => {
    const other = read[at];
    if (kind !== other?.kind || !Mark.sameSet(marks, other.marks)) return false;
    if (text === other.text) return true;
    if (text !== SOFT) return false;
    return isOneLine || isLineEdge(runs[at - 1]) || isLineEdge(runs[at + 1]);
  });

const LITERALS = new RegExp(`(${LITERAL})`, 'u');

/** The runs with maths and its like as finished Markdown, or `undefined` if they have none. */
export function finishLiterals(runs: Run[]) {
  const groups: Run[] = [];
  for (const run of runs) {
    const last = groups.at(-1);
    const kind = run.kind === 'break' ? 'text' : run.kind;
    // A blank line would end a literal within a paragraph, but not one that is a block. So each
    // break is padded for the search, which then sees no blank line.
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
  return groups.flatMap((group) => {
    // Splitting at a capturing group puts the literals at the odd indexes.
    const parts = hasLiteral(group) ? group.text.split(LITERALS) : [group.text];
    return parts.flatMap((part, at): Run[] => {
      const text = part.replaceAll('\n\0\0', '\n');
      if (at % 2 === 1 || group.kind === 'finished') {
        return [{ ...group, kind: 'finished', text: text.replaceAll('\n', LITERAL_NEWLINE) }];
      }
      return text
        .split(SOFT_OR_HARD)
        .filter(Boolean)
        .map((text) => ({ ...group, kind: text.endsWith('\n') ? 'break' : 'text', text }));
    });
  });
}

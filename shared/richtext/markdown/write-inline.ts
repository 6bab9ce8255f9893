import type { Mark, Node } from 'prosemirror-model';
import { schema } from '../schema.js';
import { writeAtom } from './atoms.js';
import { escapeLine, escapeText, writeCode, writeTarget, type Takes } from './escape.js';
import { BREAK, TAGS } from './tags.js';

/** An atom's text is finished Markdown. */
export type Run = { text: string; marks: readonly Mark[]; isAtom?: true };

const DELIMITERS: Partial<Record<string, string>> = { bold: '**', italic: '*', strike: '~~' };

/** A paragraph's lines. Marks are written line by line, so a break's own marks don't count. */
export function toLines(paragraph: Node) {
  const lines: Run[][] = [[]];
  paragraph.forEach((node) => {
    const { text = '\n', marks } = node;
    if (!node.isText && node.type !== schema.nodes.hard_break)
      return void lines.at(-1)?.push({ text: writeAtom(node), marks: [], isAtom: true });
    for (const [index, part] of text.replaceAll('\0', '\uFFFD').split('\n').entries()) {
      if (index > 0) lines.push([]);
      if (part) lines.at(-1)?.push({ text: part, marks });
    }
  });
  return lines;
}

function writeLink({ attrs }: Mark, runs: Run[], takes: Takes, writeLabel: () => string) {
  const { href, title } = attrs as { href: string; title: string | null };
  const text = runs.length === 1 && runs[0]?.marks.length === 1 && !title ? runs[0].text : '';
  if (/^[^\s<>]+$/.test(text)) {
    const isEmail = href === `mailto:${text}` && text.includes('@');
    const isWeb = href === (text.startsWith('www.') ? `http://${text}` : text);
    const canBeBare = isEmail || (isWeb && /^(https?:\/\/|www\.)/i.test(text));
    if (canBeBare && !takes('not bare')) return text;
    if ((isEmail || href === text) && !takes('not angled')) return `<${text}>`;
  }
  return `[${writeLabel()}](${writeTarget(href, title)})`;
}

/** The mark to open at a run, and where it ends: the one that lasts longest goes outside. */
function findOuterMark(runs: Run[], from: number, open: Mark[]) {
  let outer: { mark: Mark; to: number } | undefined;
  // Of marks that end together a link goes inside, where its address can be bare.
  const marks = runs[from]?.marks.toSorted((a, b) => Number(isLink(a)) - Number(isLink(b))) ?? [];
  for (const mark of marks) {
    if (mark.type.name === 'code' || mark.isInSet(open)) continue;
    let to = from + 1;
    while (mark.isInSet(runs[to]?.marks ?? [])) to++;
    if (!outer || to > outer.to) outer = { mark, to };
  }
  return outer;
}

const isLink = (mark: Mark) => mark.type.name === 'link';

function writeRuns(runs: Run[], open: Mark[], takes: Takes): string {
  const parts: string[] = [];
  function pushLink(link: string) {
    if (link.startsWith('[')) parts.push((parts.pop() ?? '').replace(/!$/, '\\!'));
    parts.push(link);
  }
  for (let index = 0, run = runs[0]; run; run = runs[index]) {
    if (run.isAtom) {
      pushLink(run.text);
      index++;
      continue;
    }
    const outer = findOuterMark(runs, index, open);
    if (!outer) {
      const isCode = run.marks.some((mark) => mark.type.name === 'code');
      parts.push(isCode ? writeCode(run.text) : escapeText(run.text, takes, open.some(isLink)));
      index++;
      continue;
    }
    const { mark, to } = outer;
    const covered = runs.slice(index, to);
    const writeInside = () => writeRuns(covered, [...open, mark], takes);
    index = to;
    if (isLink(mark)) {
      const own = covered.map(({ text, marks }) => ({
        text,
        marks: marks.filter((other) => !other.isInSet(open)),
      }));
      pushLink(writeLink(mark, own, takes, writeInside));
      continue;
    }
    const inside = writeInside();
    const { name } = mark.type;
    // A delimiter cannot have a space on its inner side.
    const delimiter = inside === inside.trim() && DELIMITERS[name];
    const tag = TAGS[name] ?? name;
    const isTagged = !delimiter || takes(`tag ${name}`);
    parts.push(isTagged ? `<${tag}>${inside}</${tag}>` : delimiter + inside + delimiter);
  }
  return parts.join('');
}

/** One way to write a paragraph or a heading's text, with the precautions that `takes` allows. */
export function writeLines(lines: Run[][], takes: Takes, isHeading: boolean) {
  const written = lines.map((runs) => writeRuns(runs, [], takes));
  if (isHeading) return escapeLine(written.join(BREAK), takes, true);
  const length = written.findLastIndex(Boolean) + 1;
  const body = written.slice(0, length).map((line) => {
    if (line) return escapeLine(line, takes, false);
    return takes('empty line') ? '\\' : '';
  });
  return body.join('\n') + BREAK.repeat(written.length - length);
}

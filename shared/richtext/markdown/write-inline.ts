import type { Mark } from 'prosemirror-model';
import { escapeLine, escapeText, writeCode, writeTarget, type Takes } from './escape.js';
import { HARD, isCode, LITERAL_NEWLINE, type Run } from './spans.js';
import { canBeBare, layerName } from './spelling-mark.js';
import { BREAK, HTML_TAG_BY_MARK } from './html-tags.js';

const DELIMITERS: Partial<Record<string, string>> = {
  bold: '**',
  italic: '*',
  italic2: '_',
  strike: '~~',
  highlight: '==',
};

function writeLink({ attrs }: Mark, runs: Run[], takes: Takes, writeLabel: () => string) {
  const { href, title } = attrs as { href: string; title: string | null };
  const [run] = runs;
  const text =
    runs.length === 1 && run?.kind === 'text' && run.marks.length === 1 && !title ? run.text : '';
  if (/^[^\s<>]+$/.test(text)) {
    const isBare = canBeBare(text, href);
    if (isBare && !run?.isAngled && !takes('not bare')) return text;
    const canBeAngled = isBare ? run?.isAngled && !text.startsWith('www.') : href === text;
    if (canBeAngled && !takes('not angled')) return `<${text}>`;
  }
  return `[${writeLabel()}](${writeTarget(href, title)})`;
}

/** Of marks that end together a link goes inside, where its address can be bare. */
const rankOf = ({ type }: Mark) => ['link', 'spelling'].indexOf(type.name);

/** The mark to open at a run, and where it ends: the one that lasts longest goes outside. */
function findOuterMark(runs: Run[], from: number, open: Mark[]) {
  let outer: { mark: Mark; to: number } | undefined;
  const marks = runs[from]?.marks.toSorted((a, b) => rankOf(a) - rankOf(b)) ?? [];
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
  const push = (part: string) => void parts.push(part);
  function pushLink(link: string) {
    if (link.startsWith('[')) parts.push((parts.pop() ?? '').replace(/!$/, '\\!'));
    parts.push(link);
  }
  for (let index = 0, run = runs[0]; run; run = runs[index]) {
    const outer = run.marks.length > open.length && findOuterMark(runs, index, open);
    if (!outer) {
      if (run.kind !== 'text') (run.text.endsWith(')') ? pushLink : push)(run.text);
      else if (isCode(run.marks)) push(writeCode(run.text));
      else push(escapeText(run.text, takes, open.some(isLink) ? 'link' : 'text'));
      index++;
      continue;
    }
    const { mark, to } = outer;
    const covered = runs.slice(index, to);
    const writeInside = () => writeRuns(covered, [...open, mark], takes);
    index = to;
    if (isLink(mark)) {
      const own = covered.map((each) => ({
        ...each,
        marks: each.marks.filter((other) => !other.isInSet(open)),
      }));
      pushLink(writeLink(mark, own, takes, writeInside));
      continue;
    }
    const inside = writeInside();
    const layer = layerName(mark);
    const name = layer.replace(/\d$/, '');
    // A delimiter cannot have a space on its inner side.
    const delimiter = inside === inside.trim() && (DELIMITERS[layer] ?? DELIMITERS[name]);
    const tag = HTML_TAG_BY_MARK[name] ?? name;
    const isTagged = !delimiter || takes(`tag ${name}`);
    parts.push(isTagged ? `<${tag}>${inside}</${tag}>` : delimiter + inside + delimiter);
  }
  return parts.join('');
}

/** One way to write a paragraph, or text that has one line, with the precautions that `takes` allows. */
export function writeInline(runs: Run[], takes: Takes, isOneLine: boolean) {
  const written = writeRuns(runs, [], takes);
  if (!/[\n\r]/.test(written)) return escapeLine(written, takes, isOneLine);
  if (isOneLine) return escapeLine(written.replace(/\0?[\n\r]/g, BREAK), takes, true);
  // Lines, with the break between each two.
  const parts = written.split(/(\0?\n)/);
  const last = parts.findLastIndex((part, at) => at % 2 === 0 && part);
  const finished = parts.map((part, at) => {
    if (at % 2 === 0) return escapeLine(part, takes, false);
    if (at > last) return BREAK;
    return !parts[at - 1] && takes('empty line') ? '\\\n' : part;
  });
  // Two spaces make a break in every program, and where they are trimmed it is still one in Russet.
  return finished.join('').replaceAll(LITERAL_NEWLINE, '\n').replaceAll(HARD, '  \n');
}

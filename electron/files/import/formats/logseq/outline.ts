// A Logseq page is an outline of blocks. A block starts with a dash, and its properties are lines of
// the form `key:: value`. Those that come before any text are the page's own.
import { splitFrontMatter } from '../../../../../shared/richtext/front-matter.js';

export type Block = {
  /** The width of what comes before its dash. It is -1 for text that is in no list. */
  indent: number;
  /** Without the dash, the indent and the properties that Logseq does not show. */
  lines: string[];
  /** All of its properties, by their keys in lower case. */
  properties: Map<string, string>;
};

const BULLET = /^([\t ]*)-(?:\s|$)/;
export const PROPERTY = /^([^\s:`]{1,100}):: ?(.*)$/;
const FENCE_START = /^\s*(?:(`{3,})[^`]*$|(~{3,})|#\+BEGIN_(\w+))/i;
/** Logseq's own properties. A user's may have such a key, so some are known by their value too. */
const HIDDEN_PROPERTIES = [
  /^(background[-_]color|ls-type|hl-(type|color|stamp)|logseq\..*)::/,
  /^query-(table|properties|sort-by|sort-desc)::/,
  /^card-(last-(interval|reviewed|score)|repeats|ease-factor|next-schedule)::/,
  /^id:: ?[\da-f-]{36}$/,
  /^(collapsed|heading):: ?(true|false|\d)$/,
  /^(created|updated)-at:: ?\d{12,}$/,
  /^filters:: ?\{/,
];

const isHidden = (line: string) =>
  HIDDEN_PROPERTIES.some((pattern) => pattern.test(line.trim().toLowerCase()));

/** What the line that ends a code block starts with, if this line starts one. */
export function fenceEndFor(line: string) {
  const [, backticks, tildes, name] = FENCE_START.exec(line) ?? [];
  return backticks ?? tildes ?? (name && `#+END_${name.toUpperCase()}`);
}

export const endsFence = (line: string, end: string) => line.trim().toUpperCase().startsWith(end);

function parseBlocks(body: string) {
  let block: Block = { indent: -1, lines: [], properties: new Map() };
  const blocks = [block];
  /** What the block's later lines start with. */
  let margin = '';
  let fenceEnd: string | undefined;

  function start(indent: number, nextMargin: string) {
    block = { indent, lines: [], properties: new Map() };
    blocks.push(block);
    margin = nextMargin;
  }

  for (const written of body.split('\n')) {
    const [dash, before = ''] = BULLET.exec(written) ?? [];
    // A dash outside the block's margin starts another block, even if a fence was left open.
    const isInFence = fenceEnd !== undefined && (!dash || written.startsWith(margin));
    let line = written.startsWith(margin) ? written.slice(margin.length) : written.trimStart();
    if (isInFence) {
      if (endsFence(line, fenceEnd ?? '')) fenceEnd = undefined;
      block.lines.push(line);
      continue;
    }
    if (dash) {
      start(before.replaceAll('\t', '    ').length, `${before}  `);
      line = written.slice(dash.length);
    } else if (block.indent >= 0 && /^\S/.test(written) && !PROPERTY.test(written)) {
      start(-1, '');
    }
    fenceEnd = fenceEndFor(line);
    const [, key = '', value = ''] = PROPERTY.exec(line.trim()) ?? [];
    if (key) block.properties.set(key.toLowerCase(), value.trim());
    if (!key || !isHidden(line)) block.lines.push(line);
  }
  return blocks;
}

export function parseOutline(text: string) {
  const { yaml = '', body } = splitFrontMatter(text);
  const blocks = parseBlocks(body).filter(
    ({ lines, indent, properties }) => indent >= 0 || properties.size > 0 || lines.join('').trim(),
  );
  const properties = new Map<string, string>();
  const [first] = blocks;
  const textAt = first?.lines.findIndex((line) => line.trim() && !PROPERTY.test(line.trim())) ?? 0;
  if (first && (first.indent < 0 || textAt < 0)) {
    for (const line of first.lines.splice(0, textAt < 0 ? Infinity : textAt)) {
      const [, key, value = ''] = PROPERTY.exec(line.trim()) ?? [];
      if (key) properties.set(key.toLowerCase(), value.trim());
    }
  }
  return { yaml, properties, blocks };
}

/** The names in a value such as `one, [[two, three]] #four`. */
export const namesIn = (value = '') =>
  [...value.matchAll(/#?\[\[([^[\]]+)\]\]|#([^\s,，]+)|(?!\s)((?:(?!\[\[| #)[^,，])+)/g)]
    .map(([, linked, tagged, plain]) => (linked ?? tagged ?? plain ?? '').trim())
    .filter(Boolean);

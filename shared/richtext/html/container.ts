// Gathers the content of one container: the document, a quote, an item or a cell.
import type { Node } from 'prosemirror-model';
import { MAX_DEPTH } from '../compatibility.js';
import { schema } from '../schema.js';
import { shiftDigits, type Context } from './context.js';
import { flattenBlocks, isDeeperThan } from './depth.js';
import { nestItems, type Entry } from './lists.js';
import { toMarks } from './marks.js';

const { paragraph, hard_break: hardBreak } = schema.nodes;

/** Editors write these to keep spaces from collapsing. One between two words is meant. */
const PADDING = /(?<!\S)\u00A0|\u00A0(?!\S)/g;
const WRITTEN_BOX = /^(?:\[([ xX])\](?: +|$)|([☐☑☒]) *)/;

export const orEmpty = (blocks: Node[]) => (blocks.length > 0 ? blocks : [paragraph.create()]);

/** `depth` is the container's own. An item's flow takes a checkbox at its start for the item. */
export function createFlow(depth: number, item?: { checked: boolean | null }) {
  const entries: Entry[] = [];
  let line: Node[] = [];
  let heading: number | null = null;
  let box: boolean | undefined;
  /** Whether the line ends in a collapsible space, which shows only if more follows. */
  let hasSpace = false;

  const isLineStart = () => line.length === 0 || line.at(-1)?.type === hardBreak;
  const isItemStart = () => item !== undefined && entries.length === 0 && line.length === 0;
  /** How many levels of containers still fit, above a paragraph and a picture in it. */
  const room = MAX_DEPTH - 2 - depth;

  function addInline(node: Node, context: Context) {
    if (line.length === 0) heading = context.heading;
    hasSpace = false;
    line.push(node);
  }

  function dropSpace() {
    const last = hasSpace ? line.pop() : undefined;
    if (last && last.nodeSize > 1) line.push(last.cut(0, last.nodeSize - 1));
    hasSpace = false;
  }

  function addBreak(context: Context) {
    dropSpace();
    addInline(hardBreak.create(), context);
  }

  function addRun(run: string, context: Context) {
    const marks = toMarks(context.marks & ~context.muted, context.link);
    let text = run;
    let endsInSpace = false;
    if (context.spacing !== 'keep') {
      if (/[\t\n\f]| {2}/.test(text)) text = text.replace(/[ \t\n\f]+/g, ' ');
      if (text.startsWith(' ') && (hasSpace || isLineStart())) text = text.slice(1);
      endsInSpace = text.endsWith(' ');
    }
    if (text.includes('\u00A0')) text = text.replace(PADDING, ' ');
    const isAfterBox =
      line.length === 0 && (box ?? (isItemStart() ? item?.checked : null)) !== null;
    if (isAfterBox) text = text.trimStart();
    if (context.digits) text = shiftDigits(text, context.digits);
    const written = isItemStart() && item?.checked === null && WRITTEN_BOX.exec(text);
    if (written && !marks.some(({ type }) => type.spec.code)) {
      addBox(!' ☐'.includes(written[1] ?? written[2] ?? ''), context);
      text = text.slice(written[0].length);
    }
    if (!text) return;
    addInline(schema.text(text, marks), context);
    hasSpace = endsInSpace;
  }

  function addText(data: string, context: Context) {
    const text = data.includes('\0') ? data.replaceAll('\0', '') : data;
    const isBetweenItems = context.list && line.length === 0 && text.trim() === '';
    if (isBetweenItems) return;
    if (context.spacing === 'collapse') return addRun(text, context);
    for (const [at, run] of text.split('\n').entries()) {
      if (at > 0) addBreak(context);
      addRun(run, context);
    }
  }

  /** Ends the paragraph, if one has begun. */
  function endLine() {
    dropSpace();
    if (line.length === 0 && box === undefined) return;
    // As in a browser, a break at the end only ends its own line.
    if (line.at(-1)?.type === hardBreak) line.pop();
    const isBlank = line.every(({ text }) => text?.trim() === '');
    const block = isBlank
      ? paragraph.create()
      : paragraph.create(heading ? { level: heading } : null, line);
    if (box === undefined) entries.push(block);
    else entries.push({ level: 0, number: null, checked: box, blocks: [block] });
    line = [];
    box = undefined;
  }

  function addBox(isChecked: boolean, context: Context) {
    if (item && isItemStart()) {
      item.checked ??= isChecked;
    } else if (isLineStart() && room >= 2) {
      endLine();
      box = isChecked;
    } else {
      addText(isChecked ? '☑ ' : '☐ ', context);
    }
  }

  function add(entry: Entry) {
    endLine();
    entries.push(entry);
  }

  return {
    depth,
    room,
    addText,
    addBreak,
    addBox,
    add,
    endLine,
    /** Ends the paragraph, but keeps a checkbox that has no text yet for the block that opens. */
    startBlock() {
      if (line.length > 0) endLine();
    },
    /** Adds a node of any kind and depth. */
    addNode(node: Node, context: Context) {
      if (node.isInline) return addInline(node.isText ? node : node.mark([]), context);
      const fits = node.type.isInGroup('block') && !isDeeperThan(node.content, room + 1);
      for (const block of fits ? [node] : flattenBlocks(node.content)) add(block);
    },
    entries() {
      endLine();
      return entries;
    },
    finish() {
      endLine();
      return nestItems(entries);
    },
  };
}

export type Flow = ReturnType<typeof createFlow>;

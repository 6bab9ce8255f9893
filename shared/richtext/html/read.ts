// Reads HTML from any source into a document. It walks the tree once. A `Context` carries down what
// elements inherit, such as marks, and a `Flow` gathers the blocks of the container being read.
import { hasChildren, isTag, isText, type AnyNode, type Element } from 'domhandler';
import { Node } from 'prosemirror-model';
import { schema } from '../schema.js';
import { isCodeBlock, toCodeBlock } from './code.js';
import { contextInside, ROOT_CONTEXT, type Context } from './context.js';
import { createFlow, orEmpty, type Flow } from './container.js';
import { readField } from './form-fields.js';
import { isIndentedHeading } from './indents.js';
import { isEmptyLink, readLink, toOutsideLink } from './links.js';
import {
  describeItem,
  describeWordItem,
  isItem,
  isLettered,
  LETTERS_LOST,
  nestItems,
  openList,
  readBox,
  readToDoTag,
  type Item,
} from './lists.js';
import { STRIKE } from './marks.js';
import { readFormula } from './mathml.js';
import type { HtmlOptions } from './options.js';
import { addLabel, isPlayer, readPicture, readPlayer } from './pictures.js';
import { shiftTagOf, textWithCarets, toCaretNotation } from './raised-text.js';
import { readTable, type Reader } from './read-table.js';
import { createStyles, isHidden, type Style } from './styles.js';
import { ROW_TAGS } from './tables.js';
import {
  BLOCK_TAGS,
  findElement,
  isUnseen,
  MAX_OPEN_TAGS,
  parseTree,
  extractText,
} from './tree.js';

const isBlockTag = ({ name }: Element) => BLOCK_TAGS.has(name);

function createReader(options: HtmlOptions): Reader {
  const styles = createStyles();
  const reader = { styles, readNodes };
  const wordMarkers = new Set<AnyNode>();
  let nesting = 0;
  const warned = new Set<string>();

  function warnOnce(message: string) {
    if (!warned.has(message)) options.warn?.(message);
    warned.add(message);
  }

  /** Russet shows letters and Roman numerals by itself, but only in a list within another. */
  function warnOfLetters(flow: Flow) {
    if (flow.depth === 0) warnOnce(LETTERS_LOST);
  }

  function readNodes(nodes: readonly AnyNode[], flow: Flow, context: Context) {
    if (nesting > MAX_OPEN_TAGS) {
      return flow.addText(extractText(nodes), { ...context, spacing: 'lines' });
    }
    nesting += 1;
    // A range of cells may come with no table around it.
    let rows: Element[] | undefined;
    for (const node of nodes) {
      if (wordMarkers.size > 0 && wordMarkers.has(node)) continue;
      if (isTag(node) && ROW_TAGS.has(node.name)) {
        rows ??= [];
        rows.push(node);
        continue;
      }
      if (rows && isText(node) && !node.data.trim()) continue;
      if (rows) readTable(reader, rows, flow, context);
      rows = undefined;
      if (isText(node)) flow.addText(node.data, context);
      else if (isTag(node)) readElement(node, flow, context);
      else if (hasChildren(node)) readNodes(node.children, flow, context);
    }
    if (rows) readTable(reader, rows, flow, context);
    nesting -= 1;
  }

  function readBlock({ children }: Element, flow: Flow, context: Context) {
    flow.startBlock();
    readNodes(children, flow, context);
    flow.endLine();
  }

  function readItem(element: Element, item: Omit<Item, 'blocks'>, flow: Flow, outer: Context) {
    const muted = item.checked ? outer.muted | STRIKE : outer.muted;
    const context = { ...outer, muted, list: undefined, indent: 0 };
    // Each level of a list takes two levels of the document: the list and its item.
    if (flow.levelsLeft < 2) return readBlock(element, flow, context);
    const level = Math.min(item.level, Math.floor(flow.levelsLeft / 2) - 1);
    const content = createFlow(flow.depth + 2 * (level + 1), item);
    readNodes(element.children, content, context);
    const entries = content.finishFlat();
    // An item that only holds a list is a way to indent, and takes no number.
    if (entries.length > 0 && item.checked === null && entries.every(isItem)) {
      if (outer.list?.next) outer.list.next -= 1;
      for (const inner of entries) flow.add({ ...inner, level: level + 1 + inner.level });
    } else {
      flow.add({ ...item, level, blocks: orEmpty(nestItems(entries)) });
    }
  }

  function readQuote(element: Element, flow: Flow, context: Context) {
    if (flow.levelsLeft < 1) return readBlock(element, flow, context);
    const content = createFlow(flow.depth + 1);
    readNodes(element.children, content, { ...context, list: undefined, indent: 0 });
    const blocks = content.finish();
    if (blocks.length > 0) flow.add(schema.nodes.blockquote.create(null, blocks));
  }

  function addAddress(element: Element, flow: Flow, context: Context) {
    const link = options.keepsEveryAddress ? toOutsideLink(element) : undefined;
    if (link) addLabel(link.attrs.href as string, link, flow, context);
  }

  /**
   * A code block holds only text, so any pictures and addresses in it, and any nodes that `options.element`
   * returns, are added after the block.
   */
  function readCode(block: Element, style: Style, flow: Flow, context: Context) {
    const after: (() => void)[] = [];
    const addresses = new Set<string>();
    const text = extractText(block.children, (element) => {
      const replacement = options.element?.(element);
      if (replacement) after.push(() => addNodes(replacement, flow, context));
      if (replacement || isUnseen(element) || isHidden(element, styles.of(element))) return true;
      if (element.name === 'img') {
        after.push(() => readPicture(element, styles.of(element), flow, context, options));
      }
      // A link that is only a number is that of its line.
      const { href } = element.attribs;
      if (href && !addresses.has(href) && /\p{L}/u.test(extractText(element.children))) {
        addresses.add(href);
        after.push(() => addAddress(element, flow, context));
      }
      return toCaretNotation(element) ?? isControl(element, context);
    });
    flow.add(toCodeBlock(block, style, text));
    for (const add of after) add();
    flow.endLine();
  }

  function readEmbedded(element: Element, style: Style, flow: Flow, context: Context) {
    const { name, attribs, children } = element;
    readPlayer(element, style, flow, context, options);
    if (attribs.srcdoc) readNodes(parseTree(attribs.srcdoc), flow, context);
    // What an object holds is its content in another form, such as a picture of it.
    if (name === 'object') readNodes(children, flow, context);
  }

  function readElement(element: Element, flow: Flow, outer: Context) {
    const replacement = options.element?.(element);
    if (replacement) return addNodes(replacement, flow, outer);
    const { name, attribs, children } = element;
    if (name === 'style') return styles.addSheet(extractText(children));
    const style = styles.of(element);
    if (isHidden(element, style)) return;
    if (isPlayer(element)) return readEmbedded(element, style, flow, outer);
    const box = readBox(element);
    if (box !== undefined) {
      flow.addBox(box, outer);
      return readNodes(children, flow, outer);
    }
    const field = readField(element);
    if (field !== undefined) return field ? addLabel(field, undefined, flow, outer) : undefined;
    if (isUnseen(element)) return;
    const formula = readFormula(element);
    if (formula !== undefined) return flow.addText(formula, outer);
    if (isControl(element, outer)) return;
    if (isCodeBlock(element, style)) return readCode(element, style, flow, outer);

    const isBlock = isBlockTag(element)
      ? !(name === 'div' && style.display === 'inline')
      : style.display === 'block';
    const context = contextInside(outer, element, style, isBlock);
    switch (name) {
      case 'br':
        return flow.addBreak(context);
      case 'hr':
        return flow.add(schema.nodes.horizontal_rule.create());
      case 'img':
        return readPicture(element, style, flow, context, options);
      case 'a': {
        const link = readLink(element, options, (outer.marks & ~outer.muted) !== 0);
        if (link instanceof Node) return flow.addNode(link, context);
        // An icon in a heading links to that heading.
        const needsAddress = options.keepsEveryAddress && !context.heading && isEmptyLink(element);
        if (needsAddress) addAddress(element, flow, context);
        const inner = link ? { ...context, link } : context;
        return isBlock ? readBlock(element, flow, inner) : readInline(element, flow, inner);
      }
      case 'textarea':
        return readBlock(element, flow, { ...context, spacing: 'keep' });
      case 'q':
        flow.addText('“', context);
        readNodes(children, flow, context);
        return flow.addText('”', context);
      // A reading aid above a word, as in Japanese, goes after it.
      case 'rt':
        flow.addText('(', context);
        readNodes(children, flow, context);
        return flow.addText(')', context);
      case 'ul':
      case 'ol':
        if (!outer.list && isLettered(element, style)) warnOfLetters(flow);
        return readBlock(element, flow, { ...context, list: openList(element, style, outer.list) });
      case 'li':
        return readItem(element, describeItem(element, style, outer.list), flow, context);
      case 'blockquote':
        return readQuote(element, flow, context);
      case 'table':
        return readTable(reader, children, flow, context, attribs.role === 'presentation');
    }
    if (!isBlock) return readInline(element, flow, context);
    if (isIndentedHeading(element, style)) warnOnce('A heading’s indent was left out.');
    const toDo = readToDoTag(element);
    if (toDo !== undefined) {
      flow.endLine();
      flow.addBox(toDo, context);
    }
    // A numbered heading stays a heading, with its number as text.
    const mayBeWordItem = style['mso-list'] && !context.heading;
    const wordItem = mayBeWordItem ? describeWordItem(element, style) : undefined;
    if (!wordItem) return readBlock(element, flow, context);
    if (wordItem.item.number === 'next' && wordItem.item.level === 0) warnOfLetters(flow);
    for (const node of wordItem.marker) wordMarkers.add(node);
    readItem(element, wordItem.item, flow, context);
  }

  function readInline({ children }: Element, flow: Flow, context: Context) {
    // Tags cannot nest, so an exponent's own exponent is written with a caret.
    const isNested =
      context.shift && findElement(children, (each) => shiftTagOf(each) !== undefined);
    if (isNested) flow.addText(textWithCarets(children), context);
    else readNodes(children, flow, context);
  }

  return reader;
}

function addNodes(nodes: Node | readonly Node[], flow: Flow, context: Context) {
  for (const node of [nodes].flat()) flow.addNode(node, context);
}

/**
 * Whether an element is a button whose text is left out. A button that is inside a heading, or that
 * holds a paragraph or a heading, opens a section of the page, and so counts as content.
 */
const isControl = ({ name, children }: Element, { heading }: Context) =>
  name === 'button' && !heading && !findElement(children, ({ name: tag }) => /^(p|h\d)$/.test(tag));

/** As `parseHtml`, for a tree that is already parsed, or some of its nodes. It is left unchanged. */
export function readHtml(tree: AnyNode | readonly AnyNode[], options: HtmlOptions = {}): Node {
  const flow = createFlow(0);
  createReader(options).readNodes('type' in tree ? [tree] : tree, flow, ROOT_CONTEXT);
  return schema.nodes.doc.create(null, orEmpty(flow.finish()));
}

/**
 * Always a valid document, with all the text that a browser would show but for that of buttons.
 * What is nested beyond `MAX_DEPTH` is flattened. Nothing is fetched or run.
 */
export const parseHtml = (html: string, options: HtmlOptions = {}) =>
  readHtml(parseTree(html, options), options);

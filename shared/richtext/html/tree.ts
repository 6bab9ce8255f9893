// HTML as a tree, and ways to look through one that need no recursion.
import { DomHandler, hasChildren, isTag, isText, type AnyNode, type Element } from 'domhandler';
import { Parser } from 'htmlparser2';

/** As in Chromium. The parser's work for each tag grows with the number that are open. */
export const MAX_OPEN_TAGS = 512;

export const tagSet = (list: string) => new Set(list.split(/\s+/));

export const BLOCK_TAGS = tagSet(`address article aside blockquote body caption center dd details
  dialog dir div dl dt en-note fieldset figcaption figure footer form h1 h2 h3 h4 h5 h6 header hgroup
  hr legend li main menu nav ol p pre section summary table td th tr ul`);

const UNSEEN_TAGS = tagSet(`annotation annotation-xml datalist defs desc iframe metadata noembed
  noframes noscript option rp script select style template title xml`);

/** Whether an element's own content is never read. */
export const isUnseen = ({ name }: Element) => UNSEEN_TAGS.has(name);

/**
 * Tags whose end tag may be left out: `<li>` ends the `<li>` before it. It does not if one of the
 * tags listed with it has opened in between, as in a nested list.
 */
const SCOPES = new Map([
  ['li', tagSet('ul ol menu dir table')],
  ...['td', 'th', 'tr'].map((name) => [name, tagSet('table')] as const),
]);

class PieceHandler extends DomHandler {
  /** Where the first tag that is nested too deep starts. */
  cut: number | undefined;
  private source: Parser | undefined;

  override onparserinit(parser: Parser) {
    this.source = parser;
  }

  override onopentag(name: string, attribs: Record<string, string>) {
    if (this.tagStack.length <= MAX_OPEN_TAGS) return super.onopentag(name, attribs);
    this.cut = this.source?.startIndex;
    this.source?.pause();
  }

  isOpen(name: string) {
    const scope = SCOPES.get(name);
    if (!scope) return false;
    const nearest = this.tagStack.findLast(
      (open) => isTag(open) && (open.name === name || scope.has(open.name)),
    );
    return nearest !== undefined && isTag(nearest) && nearest.name === name;
  }
}

/**
 * Closes an open list item, row or cell when the next one starts. htmlparser2 does that only if no
 * other tag is open inside the item, row or cell.
 */
class ClosingParser extends Parser {
  private html: string;
  private handler: PieceHandler;

  constructor(html: string, handler: PieceHandler, isXhtml: boolean) {
    super(handler, { recognizeSelfClosing: isXhtml, recognizeCDATA: isXhtml });
    this.html = html;
    this.handler = handler;
  }

  override onopentagname(from: number, to: number) {
    // Every tag in `SCOPES` has two letters.
    if (to - from === 2 && this.handler.isOpen(this.html.slice(from, to).toLowerCase())) {
      const { startIndex } = this;
      this.onclosetag(from, to);
      this.startIndex = startIndex;
    }
    super.onopentagname(from, to);
  }
}

/** The top nodes of some HTML. Past `MAX_OPEN_TAGS`, all tags are closed and the rest follows. */
export function parseTree(html: string, { isXhtml = false }: { isXhtml?: boolean } = {}) {
  const nodes: AnyNode[] = [];
  let rest = html.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n');
  while (rest) {
    const handler = new PieceHandler();
    new ClosingParser(rest, handler, isXhtml).end(rest);
    for (const node of handler.root.children) nodes.push(node);
    rest = rest.slice(handler.cut ?? rest.length);
  }
  return nodes;
}

/** The first element, in the order of the source, that passes a test. */
export function findElement(nodes: readonly AnyNode[], test: (element: Element) => boolean) {
  const waiting = nodes.toReversed();
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    if (isTag(node) && test(node)) return node;
    if (hasChildren(node)) for (const child of node.children.toReversed()) waiting.push(child);
  }
  return undefined;
}

/**
 * Text with its white space as written, and a line for each block and break.
 * @param replace gives an element's text, or else whether to leave the element out
 */
export function extractText(
  nodes: readonly AnyNode[],
  replace: (element: Element) => string | boolean = isUnseen,
) {
  const parts: string[] = [];
  // An edge is the start or end of a block.
  const waiting: (AnyNode | 'edge')[] = nodes.toReversed();
  let isAtEdge = false;
  function add(text: string) {
    if (isAtEdge && parts.at(-1)?.endsWith('\n') === false) parts.push('\n');
    parts.push(text);
    isAtEdge = false;
  }
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    if (node === 'edge') {
      isAtEdge = true;
    } else if (isText(node)) {
      const isBetweenBlocks = isAtEdge && /^\n\s*$/.test(node.data);
      if (node.data && !isBetweenBlocks) add(node.data);
    } else if (isTag(node) && node.name === 'br') {
      add('\n');
    } else if (hasChildren(node)) {
      const replacement = isTag(node) && replace(node);
      if (typeof replacement === 'string') add(replacement);
      if (replacement !== false) continue;
      if (isTag(node) && BLOCK_TAGS.has(node.name)) {
        isAtEdge = true;
        waiting.push('edge');
      }
      for (const child of node.children.toReversed()) waiting.push(child);
    }
  }
  return parts.join('');
}

/** An element's text, on one line. */
export const lineIn = (element?: Element) =>
  extractText(element?.children ?? [])
    .replace(/\s+/g, ' ')
    .trim();

/** `visit` may change an element. The walk then goes on into its new children. */
export function forEachElement(nodes: readonly AnyNode[], visit: (element: Element) => void) {
  findElement(nodes, (element) => {
    visit(element);
    return false;
  });
}

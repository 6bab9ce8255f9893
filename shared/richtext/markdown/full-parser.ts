// The dialect: GFM and ==highlights==, with what the schema lacks kept as its source.
import type { Nodes, RootContent } from 'mdast';
import { fromMarkdown, type Extension, type Handle, type Token } from 'mdast-util-from-markdown';
import { gfmFromMarkdown } from 'mdast-util-gfm';
import { gfm } from 'micromark-extension-gfm';
import { checkDepth } from './depth.js';
import { literalHandlers, literalSyntax } from './foreign-syntax-extension.js';
import type { Construct, Syntax, Written } from './source-info.js';

type Context = ThisParameterType<Construct['tokenize']>;

const EXCLAMATION = 33;
const EQUALS = 61;
const BRACKET = 91;
const CONTAINER_MARKERS = Array.from('>-+*0123456789[', (marker) => marker.charCodeAt(0));

// Tabs, line endings and the end of input have negative or null codes.
const toCharacter = (code: number | null) => (code && code > 0 ? String.fromCharCode(code) : ' ');

const highlightSequence: Construct = {
  tokenize(effects, ok, nok) {
    const type = 'highlightSequence' as Token['type'];
    const before = toCharacter(this.previous);
    if (before === '=') return nok;
    return (first) => {
      const token = effects.enter(type);
      effects.consume(first);
      return (second) => {
        if (second !== EQUALS) return nok(second);
        effects.consume(second);
        effects.exit(type);
        return (next) => {
          Object.assign(token, { written: { before, after: toCharacter(next) } });
          return next === EQUALS ? nok(next) : ok(next);
        };
      };
    };
  },
};

/** A construct that never matches. It only gives access to the parser wherever it is tried. */
const createProbe = (onTry: (context: Context) => void): Construct => ({
  tokenize(_effects, _ok, nok) {
    onTry(this);
    return nok;
  },
});

/** Stops at a line of thousands of `>`, which would take minutes to parse only to be refused. */
function createDepthGuard() {
  let line = 0;
  let tries = 0;
  const probe = createProbe((context) => {
    tries = context.now().line === line ? tries + 1 : 0;
    line = context.now().line;
    checkDepth(tries / 2);
  });
  return Object.fromEntries(CONTAINER_MARKERS.map((code) => [code, probe]));
}

const enterWithSource = (type: 'link' | 'image' | 'definition'): Handle =>
  function (token) {
    const data = { source: this.sliceSerialize(token) };
    this.enter({ type, url: '', children: [], data } as RootContent, token);
  };

/** A footnote becomes one `html` node, and what is parsed inside it is discarded. */
const enterVerbatim = (read: (token: Token) => string): Handle =>
  function (token) {
    this.enter({ type: 'html', value: read(token) }, token);
    this.buffer();
  };

/** The parser cannot give a container's source without the prefixes of those around it. */
function readContainer(markdown: string, { start, end }: Token) {
  const lines = markdown.slice(start.offset, end.offset).split('\n');
  const prefix = new RegExp(`^[ >]{0,${start.column - 1}}`);
  return lines
    .map((line) => line.replace(prefix, ''))
    .join('\n')
    .trimEnd();
}

const exitVerbatim: Handle = function (token) {
  this.resume();
  this.exit(token);
};

/** The last line with anything of the block on it. */
function lastLineOf(node: Nodes): number {
  if (node.type !== 'list' && node.type !== 'listItem') return node.position?.end.line ?? 0;
  const last = node.children.at(-1);
  return last ? lastLineOf(last) : (node.position?.start.line ?? 0);
}

/** In a quote, the parser's own `spread` also counts a blank line that follows the list. */
function setSpread(node: Nodes) {
  if (!['root', 'blockquote', 'list', 'listItem'].includes(node.type)) return;
  const { children } = node as { children: Nodes[] };
  children.forEach(setSpread);
  if (node.type !== 'list' && node.type !== 'listItem') return;
  node.spread &&= children.some(
    (child, at) => (children[at + 1]?.position?.start.line ?? 0) > lastLineOf(child) + 1,
  );
}

const keepSource = (markdown: string): Extension => ({
  enter: {
    link: enterWithSource('link'),
    autolink(token) {
      this.enter(
        { type: 'link', url: '', children: [], data: { isAngled: true } } as RootContent,
        token,
      );
    },
    image: enterWithSource('image'),
    definition: enterWithSource('definition'),
    gfmFootnoteDefinition: enterVerbatim((token) => readContainer(markdown, token)),
    highlightSequence(token) {
      const data = (token as { written?: Written }).written;
      this.enter({ type: 'html', value: '==', data } as RootContent, token);
      this.exit(token);
    },
  },
  exit: { gfmFootnoteDefinition: exitVerbatim },
  transforms: [setSpread],
});

// To most programs `H~2~O` is not struck out.
const GFM = gfm({ singleTilde: false });
// Two parts of GFM are left out: the handlers of footnotes, and the transform that searches again
// for bare addresses. That ignores escapes, so no address could be written without becoming a link.
const HANDLERS = gfmFromMarkdown()
  .filter(({ enter }) => !enter?.gfmFootnoteDefinition)
  .map((extension) => ({ ...extension, transforms: [] }));

/** Parses blocks. Only the definitions named in `labels`, in upper case, make links. */
export function parseSyntax(markdown: string, labels: string[], laterFences: string[]) {
  const setDefinedLabels = createProbe(({ parser }) => {
    parser.defined = labels;
  });
  const dialect: Syntax = {
    document: createDepthGuard(),
    text: {
      [EQUALS]: highlightSequence,
      [BRACKET]: setDefinedLabels,
      [EXCLAMATION]: setDefinedLabels,
    },
    disable: { null: ['gfmFootnoteCall', 'gfmPotentialFootnoteCall'] },
  };
  try {
    const mdastExtensions = [...HANDLERS, keepSource(markdown), literalHandlers];
    const extensions = [GFM, literalSyntax(markdown, labels, laterFences), dialect];
    return fromMarkdown(markdown, { extensions, mdastExtensions }).children;
  } catch (error) {
    // The parser recurses into the text of a link.
    if (error instanceof RangeError) checkDepth(Infinity);
    throw error;
  }
}

// Teaches micromark the literals of foreign-syntax.ts. Each becomes an `html` node, which is kept
// as it is. A tokenizer is a state machine: each state takes one character code and returns the
// next state, ending in `ok` if the construct matched and in `nok` if not.
import type { RootContent } from 'mdast';
import type { Extension, Token } from 'mdast-util-from-markdown';
import { literalAt } from './foreign-syntax.js';
import { toLiteral, type Construct, type State, type Syntax } from './source-info.js';

const INLINE = 'literal' as Token['type'];
const BLOCK = 'literalBlock' as Token['type'];
const LINE = 'literalLine' as Token['type'];

const DOLLAR = 36;
const PERCENT = 37;
const BACKSLASH = 92;

type Effects = Parameters<Construct['tokenize']>[0];

/** micromark gives line endings the codes -5 to -3. */
const isLineEnding = (code: number | null) => code !== null && code < -2;

function consumeLineEnding(effects: Effects, code: number | null) {
  effects.enter('lineEnding');
  effects.consume(code);
  effects.exit('lineEnding');
}

/** The tokens of one line, which stop early where `isDone`. */
function readLine(effects: Effects, next: State, isDone = () => false): State {
  const isOver = (code: number | null) => code === null || isLineEnding(code) || isDone();
  const inside: State = (code) => {
    if (isOver(code)) {
      effects.exit(LINE);
      return next(code);
    }
    effects.consume(code);
    return inside;
  };
  return (code) => {
    if (isOver(code)) return next(code);
    effects.enter(LINE);
    return inside(code);
  };
}

const createInline = (markdown: string, labels: string[]): Construct => ({
  tokenize(effects, ok, nok) {
    const { offset } = this.now();
    const found = literalAt(markdown, offset);
    if (!found) return nok;
    // In `[[1]]` the inner brackets may be a link.
    if (found.startsWith('[') && labels.includes(found.slice(2, -2).toUpperCase())) return nok;
    const isDone = () => this.now().offset >= offset + found.length;
    const afterLine: State = (code) => {
      if (isDone()) {
        effects.exit(INLINE);
        return ok(code);
      }
      if (code === null) return nok(code);
      consumeLineEnding(effects, code);
      return line;
    };
    const line = readLine(effects, afterLine, isDone);
    return (code) => {
      effects.enter(INLINE);
      return line(code);
    };
  },
});

/** The end of a line, if the next one is in the same quotes and list items. */
const continuation: Construct = {
  partial: true,
  tokenize(effects, ok, nok) {
    return (code) => {
      consumeLineEnding(effects, code);
      return (next) => (this.parser.lazy[this.now().line] ? nok(next) : ok(next));
    };
  },
};

const LONE_BRACKET = /\\\[[ \t]*\n/y;

function opensBlock(markdown: string, offset: number, fence: string) {
  if (fence !== '\\]') {
    return markdown.startsWith(fence, offset) && markdown[offset + 2] !== fence[0];
  }
  LONE_BRACKET.lastIndex = offset;
  return LONE_BRACKET.test(markdown);
}

const createBlock = (markdown: string, fence: string, isClosedLater: boolean): Construct => ({
  concrete: true,
  tokenize(effects, ok, nok) {
    const { offset } = this.now();
    if (!opensBlock(markdown, offset, fence)) return nok;
    const closer = markdown.indexOf(fence, offset + 2);
    const closesOnLaterLine =
      closer < 0 ? isClosedLater : markdown.slice(offset, closer).includes('\n');
    if (!closesOnLaterLine) return nok;
    if (this.interrupt) {
      // A fence that closes one opened earlier in the paragraph does not start a block.
      const before = markdown.slice(markdown.lastIndexOf('\n\n', offset) + 1, offset);
      const isCloser = markdown.startsWith(fence, offset) && before.split(fence).length % 2 === 0;
      return isCloser ? nok : ok;
    }
    const end: State = (code) => {
      effects.exit(BLOCK);
      return ok(code);
    };
    const line: State = readLine(effects, (code) =>
      code === null || (closer >= 0 && this.now().offset > closer)
        ? end(code)
        : effects.attempt(continuation, line, end)(code),
    );
    return (code) => {
      effects.enter(BLOCK);
      return line(code);
    };
  },
});

/** @param later the fences that occur after this piece of a longer text */
export function literalSyntax(markdown: string, labels: string[], later: string[]): Syntax {
  const inline = createInline(markdown, labels);
  const block = (fence: string) => createBlock(markdown, fence, later.includes(fence));
  return {
    flow: { [DOLLAR]: block('$$'), [PERCENT]: block('%%'), [BACKSLASH]: block('\\]') },
    text: Object.fromEntries(Array.from('$%{<![\\', (first) => [first.charCodeAt(0), inline])),
  };
}

export const literalHandlers: Extension = {
  enter: {
    literal(token) {
      const source = this.sliceSerialize(token);
      const text = this.data.inTable ? source.replaceAll('\\|', '|') : source;
      this.enter(toLiteral(text) as RootContent, token);
      this.buffer();
    },
    literalBlock(token) {
      this.enter(toLiteral(this.sliceSerialize(token).replace(/\n+$/, '')) as RootContent, token);
      this.buffer();
    },
  },
  exit: Object.fromEntries(
    [INLINE, BLOCK].map((type) => [
      type,
      function (token) {
        this.resume();
        this.exit(token);
      },
    ]),
  ),
};

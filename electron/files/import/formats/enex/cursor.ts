/** No pattern may need to see more than this at once. */
const OVERLAP = 1024;

/** A slice keeps alive the whole string that it was cut from. A copy does not. */
const copyOf = (text: string) => Buffer.from(text).toString();

/** Moves through a text of any length by patterns, and holds about one chunk of it. */
export function createCursor(chunks: AsyncIterator<string>) {
  let rest = '';
  let isAtEnd = false;
  let failure: unknown;

  async function fill() {
    try {
      const next = await chunks.next();
      if (next.done) isAtEnd = true;
      else rest += next.value;
    } catch (error) {
      [isAtEnd, failure] = [true, error];
    }
  }

  function take(length: number) {
    const taken = rest.slice(0, length);
    rest = rest.slice(length);
    return taken;
  }

  /** The next piece of what comes before a match, and the match once it is reached. */
  async function step(pattern: RegExp) {
    for (;;) {
      const match = pattern.exec(rest);
      if (match || isAtEnd) {
        return { piece: take(match?.index ?? rest.length), match, isLast: true };
      }
      if (rest.length > 2 * OVERLAP) {
        // Never between the halves of a character.
        const end = rest.length - OVERLAP;
        return { piece: take(/[\udc00-\udfff]/.test(rest.charAt(end)) ? end - 1 : end), match };
      }
      await fill();
    }
  }

  return {
    /** Why the text ended early, if reading it failed. */
    failure: () => failure,
    /** Whether it has run out. */
    isDone: () => isAtEnd && rest === '',

    async startsWith(pattern: RegExp) {
      while (rest.length < OVERLAP && !isAtEnd) await fill();
      return pattern.test(rest);
    },

    /** What comes before the next match, in pieces. The match is left to be read. */
    async *piecesUntil(pattern: RegExp) {
      for (let isDone = false; !isDone;) {
        const { piece, isLast = false } = await step(pattern);
        isDone = isLast;
        yield piece;
      }
    },

    /** Moves past the next match, or to the end. `text` is what came before, unless that is too long. */
    async readPast(pattern: RegExp, limit = 0) {
      let [text, length] = ['', 0];
      for (;;) {
        const { piece, match, isLast } = await step(pattern);
        text = (length += piece.length) > limit ? '' : text + piece;
        if (isLast) {
          return {
            text: text && copyOf(text),
            isTooLong: length > limit,
            found: match ? copyOf(take(match[0].length)) : undefined,
          };
        }
      }
    },
  };
}

export type Cursor = ReturnType<typeof createCursor>;

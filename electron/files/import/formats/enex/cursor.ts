/** No pattern may need to see more than this at once. */
const OVERLAP = 1024;

/** A slice keeps alive the whole string that it was cut from. A copy does not. */
const copyOf = (text: string) => Buffer.from(text).toString();

const LOW_SURROGATE = /[\udc00-\udfff]/;

/** Moves through a text of any length by patterns, and holds about one chunk of it at a time. */
export type Cursor = {
  /** Why the text ended early, if reading it failed. */
  failure: () => unknown;
  /** Whether all of the text has been read. */
  isDone: () => boolean;
  /** Tests what comes next, without moving. The pattern must start with `^`. */
  startsWith: (pattern: RegExp) => Promise<boolean>;
  /** What comes before the next match, in pieces. The match is left to be read. */
  piecesUntil: (pattern: RegExp) => AsyncIterable<string>;
  /**
   * Moves past the next match, which is `found`, or else to the end. `text` is what came before,
   * or '' if that is longer than `limit`, which is 0 by default.
   */
  readPast: (
    pattern: RegExp,
    limit?: number,
  ) => Promise<{ text: string; isTooLong: boolean; found: string | undefined }>;
};

export function createCursor(chunks: AsyncIterator<string>): Cursor {
  let rest = '';
  let isAtEnd = false;
  let failure: unknown;

  async function fill() {
    try {
      const next = await chunks.next();
      if (next.done) isAtEnd = true;
      else rest += next.value;
    } catch (error) {
      isAtEnd = true;
      failure = error;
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
        let end = rest.length - OVERLAP;
        // Never cut between the halves of a character.
        if (LOW_SURROGATE.test(rest.charAt(end))) end -= 1;
        return { piece: take(end), match, isLast: false };
      }
      await fill();
    }
  }

  return {
    failure: () => failure,
    isDone: () => isAtEnd && rest === '',

    async startsWith(pattern) {
      while (rest.length < OVERLAP && !isAtEnd) await fill();
      return pattern.test(rest);
    },

    async *piecesUntil(pattern) {
      for (;;) {
        const { piece, isLast } = await step(pattern);
        yield piece;
        if (isLast) return;
      }
    },

    async readPast(pattern, limit = 0) {
      let text = '';
      let length = 0;
      for (;;) {
        const { piece, match, isLast } = await step(pattern);
        length += piece.length;
        text = length > limit ? '' : text + piece;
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

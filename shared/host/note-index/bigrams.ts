// FTS5's trigrams cannot find one or two characters, which is a whole word in Chinese or Japanese.
// So each distinct bigram (pair of characters) is a token too, and one character is found as a
// prefix.

const SPACE = 32;
const CODE_POINTS = 0x110000;

const LOWER_A = 97;
const LOWER_Z = 122;

/** Writes any character in letters and digits only, so that the tokenizer keeps a bigram whole. */
const spell = (codePoint: number) =>
  codePoint >= LOWER_A && codePoint <= LOWER_Z
    ? String.fromCharCode(codePoint)
    : `0${codePoint.toString(36).padStart(4, '0')}`;

/**
 * Most bigrams are of two ASCII characters. A table is several times quicker for those than a set.
 */
const ASCII = 128;
const asciiTokens = new Array<string | undefined>(ASCII * ASCII).fill(undefined);

/** The text's distinct bigrams as tokens, with spaces between. None starts with a space. */
export function bigramTokens(foldedText: string) {
  const seenAscii = new Uint8Array(ASCII * ASCII);
  const seenOthers = new Set<number>();
  const tokens: string[] = [];
  let previous = SPACE;
  for (let at = 0; at <= foldedText.length; at += 1) {
    // Control characters, and the end of the text, count as spaces.
    const next = Math.max(foldedText.codePointAt(at) ?? 0, SPACE);
    if (next > 0xffff) at += 1;
    if (previous !== SPACE && previous < ASCII && next < ASCII) {
      const bigram = previous * ASCII + next;
      if (!seenAscii[bigram]) {
        seenAscii[bigram] = 1;
        asciiTokens[bigram] ??= spell(previous) + spell(next);
        tokens.push(asciiTokens[bigram]);
      }
    } else if (previous !== SPACE && !seenOthers.has(previous * CODE_POINTS + next)) {
      seenOthers.add(previous * CODE_POINTS + next);
      tokens.push(spell(previous) + spell(next));
    }
    previous = next;
  }
  return tokens.join(' ');
}

/** The FTS5 query for a folded term of one or two characters. */
export function bigramQuery(term: string) {
  const codePoints = Array.from(term, (character) => character.codePointAt(0) ?? 0);
  return `"${codePoints.map(spell).join('')}"${codePoints.length === 1 ? '*' : ''}`;
}

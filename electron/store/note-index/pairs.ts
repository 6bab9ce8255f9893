// FTS5's trigrams cannot find one or two characters, which is a whole word in Chinese or Japanese.
// So each distinct pair of characters is a token too, and one character is a prefix of some pair.

const SPACE = 32;
const PLANES = 0x110000;

/** Letters and digits only, whatever the character, so that the tokenizer keeps a pair whole. */
const spell = (codePoint: number) =>
  codePoint >= 97 && codePoint <= 122
    ? String.fromCharCode(codePoint)
    : `0${codePoint.toString(36).padStart(4, '0')}`;

export function pairTokens(foldedText: string) {
  const pairs = new Set<number>();
  let previous = SPACE;
  for (let at = 0; at <= foldedText.length; at += 1) {
    const codePoint = Math.max(foldedText.codePointAt(at) ?? 0, SPACE);
    if (codePoint > 0xffff) at += 1;
    if (previous !== SPACE) pairs.add(previous * PLANES + codePoint);
    previous = codePoint;
  }
  return Array.from(pairs, (pair) => spell(Math.floor(pair / PLANES)) + spell(pair % PLANES)).join(
    ' ',
  );
}

/** The FTS5 query for a folded term of one or two characters. */
export function pairQuery(term: string) {
  const codePoints = Array.from(term, (character) => character.codePointAt(0) ?? 0);
  return `"${codePoints.map(spell).join('')}"${codePoints.length === 1 ? '*' : ''}`;
}

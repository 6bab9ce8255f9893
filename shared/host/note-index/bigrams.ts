// FTS5's trigrams cannot find one or two characters, which is a whole word in Chinese or Japanese.
// So each distinct pair of characters is a token too, and one character is a prefix of some pair.

const SPACE = 32;
const PLANES = 0x110000;

/** Letters and digits only, whatever the character, so that the tokenizer keeps a pair whole. */
const spell = (codePoint: number) =>
  codePoint >= 97 && codePoint <= 122
    ? String.fromCharCode(codePoint)
    : `0${codePoint.toString(36).padStart(4, '0')}`;

/** Most pairs are of two ASCII characters. A table is several times quicker for those than a set. */
const ASCII = 128;
const asciiTokens = new Array<string | undefined>(ASCII * ASCII).fill(undefined);

export function pairTokens(foldedText: string) {
  const [seenAscii, seenOthers] = [new Uint8Array(ASCII * ASCII), new Set<number>()];
  const tokens: string[] = [];
  let previous = SPACE;
  for (let at = 0; at <= foldedText.length; at += 1) {
    const next = Math.max(foldedText.codePointAt(at) ?? 0, SPACE);
    if (next > 0xffff) at += 1;
    if (previous !== SPACE && previous < ASCII && next < ASCII) {
      const pair = previous * ASCII + next;
      if (!seenAscii[pair]) tokens.push((asciiTokens[pair] ??= spell(previous) + spell(next)));
      seenAscii[pair] = 1;
    } else if (previous !== SPACE && !seenOthers.has(previous * PLANES + next)) {
      seenOthers.add(previous * PLANES + next);
      tokens.push(spell(previous) + spell(next));
    }
    previous = next;
  }
  return tokens.join(' ');
}

/** The FTS5 query for a folded term of one or two characters. */
export function pairQuery(term: string) {
  const codePoints = Array.from(term, (character) => character.codePointAt(0) ?? 0);
  return `"${codePoints.map(spell).join('')}"${codePoints.length === 1 ? '*' : ''}`;
}

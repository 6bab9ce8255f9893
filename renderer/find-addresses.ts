/** How a word shows that it is a web or e-mail address. */
const ADDRESS_PATTERNS = [
  // A scheme.
  /[a-z]:\/\//,
  /\bwww\./,
  /[\p{L}\d]@[\p{L}\d]/u,
  // A hostname with a path, or with one of the usual endings.
  /[a-z\d]\.[a-z]{2,}\//,
  /[a-z\d]\.(?:com|org|net|edu|gov|io|dev|app)\b/,
];
const ADDRESS = new RegExp(ADDRESS_PATTERNS.map(({ source }) => source).join('|'), 'iu');
const WORD = /[^\s\ufffc]+/g;

/** Where a text has web and e-mail addresses, with any punctuation that touches them. */
export function findAddresses(text: string) {
  if (!ADDRESS.test(text)) return [];
  return [...text.matchAll(WORD)]
    .filter(([word]) => ADDRESS.test(word))
    .map(({ 0: word, index }) => ({ from: index, to: index + word.length }));
}

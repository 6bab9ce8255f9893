// Converts a UTF-8 Hunspell dictionary to "BDic" 2.0, the only form that Chromium reads. The
// format is described in Chromium's third_party/hunspell/google/bdict.h.
import { createHash } from 'node:crypto';

const HEADER_SIZE = 32;
/** The affix section starts with the 32-bit offsets of its four tables. */
const AFFIX_HEADER_SIZE = 16;

/** Bits in the first byte of a trie node. */
const LEAF_HAS_REST = 0x40;
const LIST_NODE = 0xf0;
const TABLE_NODE = 0xc2;

/** @typedef {{ bytes: Buffer, group: number }} Word */

/** @param {string[]} strings */
const stringList = (strings) => Buffer.from(strings.map((each) => `${each}\0`).join('') + '\0');

/** @param {number[]} numbers */
function uint32s(numbers) {
  const buffer = Buffer.alloc(numbers.length * 4);
  numbers.forEach((number, at) => buffer.writeUInt32LE(number, at * 4));
  return buffer;
}

/**
 * @param {string} aff
 * @param {string[]} groups each distinct set of affix flags
 */
function affixSection(aff, groups) {
  const lines = aff.split('\n').map((line) => line.trim().replace(/\s+/g, ' '));
  const replacements = lines.flatMap((line) => /^REP (\S+) (\S+)$/.exec(line)?.slice(1) ?? []);
  const tables = [
    stringList([groups.length, ...groups].map((group) => `AF ${group}`)),
    stringList(lines.filter((line) => /^[PS]FX /.test(line))),
    stringList(replacements.map((text) => text.replaceAll('_', ' '))),
    stringList(lines.filter((line) => line && !/^(#|[PS]FX |REP |SET )/.test(line))),
  ];
  const offsets = [];
  let offset = HEADER_SIZE + AFFIX_HEADER_SIZE;
  for (const table of tables) {
    offsets.push(offset);
    offset += table.length;
  }
  return Buffer.concat([uint32s(offsets), ...tables]);
}

/**
 * A trie node for sorted words that share their first `depth` bytes.
 * @param {Word[]} words
 * @param {number} depth
 * @param {number} position where in the file the node will stand
 * @returns {Buffer}
 */
function trieNode(words, depth, position) {
  const [first] = words;
  if (first && words.length === 1) {
    const rest = first.bytes.subarray(depth);
    const head = Buffer.from([
      (first.group >> 8) | (rest.length > 0 ? LEAF_HAS_REST : 0),
      first.group & 0xff,
    ]);
    return rest.length > 0 ? Buffer.concat([head, rest, Buffer.alloc(1)]) : head;
  }

  /** @type {Map<number, Word[]>} The next byte is 0 for a word that ends here. */
  const branches = new Map();
  for (const word of words) {
    const byte = word.bytes[depth] ?? 0;
    const branch = branches.get(byte);
    if (branch) branch.push(word);
    else branches.set(byte, [word]);
  }

  // A short list has 16-bit offsets from its end. A table has 32-bit offsets into the file.
  const isList = branches.size < 16 && words.length < 1000;
  const letters = [...branches.keys()].filter(Boolean);
  // A table has a slot for each byte from `low` on, after one for a word that ends here, if any does.
  const low = Math.min(...letters);
  const span = Math.max(...letters) - low + 1;
  const endSlots = branches.has(0) ? 1 : 0;
  const head = Buffer.alloc(isList ? 1 + branches.size * 3 : 3 + (endSlots + span) * 4);
  head.set(isList ? [LIST_NODE | branches.size] : [TABLE_NODE | endSlots, low, span]);

  let size = 0;
  const children = [...branches].map(([byte, branch], at) => {
    const start = position + head.length + size;
    if (isList) {
      head.writeUInt8(byte, 1 + at * 3);
      head.writeUInt16LE(size, 2 + at * 3);
    } else {
      const slot = byte === 0 ? 0 : endSlots + byte - low;
      head.writeUInt32LE(start, 3 + slot * 4);
    }
    const child = trieNode(branch, depth + 1, start);
    size += child.length;
    return child;
  });
  return Buffer.concat([head, ...children]);
}

/** @param {{ aff: Uint8Array, dic: Uint8Array }} dictionary with no word listed twice */
export function toChromiumDictionary({ aff, dic }) {
  const entries = Buffer.from(dic)
    .toString()
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.trim().split('/'));
  const groups = [...new Set(entries.flatMap(([, flags]) => flags ?? []))];
  const words = entries
    .map(([word = '', flags = '']) => ({
      bytes: Buffer.from(word),
      group: groups.indexOf(flags) + 1,
    }))
    .sort((a, b) => Buffer.compare(a.bytes, b.bytes));

  const affixes = affixSection(Buffer.from(aff).toString(), groups);
  const trieStart = HEADER_SIZE + affixes.length;
  const body = Buffer.concat([affixes, trieNode(words, 0, trieStart)]);
  const checksum = createHash('md5').update(body).digest();
  return Buffer.concat([Buffer.from('BDic'), uint32s([2, HEADER_SIZE, trieStart]), checksum, body]);
}

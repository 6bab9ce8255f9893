// Text that is not Unicode does not say what it is, so all that is here is a guess.
import { analyse } from 'chardet';
import iconv from 'iconv-lite';

export const WESTERN = 'windows-1252';
const SAMPLE_BYTES = 32 * 1024;

const LATIN = /^(iso-8859-[129]|windows-125[02478])$/;
const MULTIBYTE = /^(shift_jis|big5|euc-|gb18030)/;
/** Files are mostly in Windows' relative of a standard, which has the same letters and more. */
const RELATIVES: Partial<Record<string, string>> = {
  'iso-8859-1': WESTERN,
  'iso-8859-7': 'windows-1253',
  'iso-8859-8': 'windows-1255',
  'iso-8859-9': 'windows-1254',
};

function rank(sample: string) {
  return analyse(Buffer.from(sample, 'latin1'))
    .map(({ name, confidence }) => ({ name: name.toLowerCase(), confidence }))
    .map(({ name, confidence }) => ({ name: RELATIVES[name] ?? name, confidence }))
    .filter(({ name }) => !name.startsWith('utf') && name !== 'ascii')
    .filter(({ name }) => Boolean(iconv.encodingExists(name)));
}

const count = (text: string, pattern: RegExp) => text.match(pattern)?.length ?? 0;
const lettersAs = (name: string, sample: string) =>
  count(iconv.decode(Buffer.from(sample, 'latin1'), name), /\p{L}/gu);

function guessLatin(sample: string) {
  const ranked = rank(sample);
  const [best] = ranked;
  // Half of the bytes of Japanese may be ASCII letters.
  if (best?.name === 'shift_jis' && best.confidence >= 80 && count(sample, /[\x81-\x83]/g) >= 5) {
    return best.name;
  }
  const latin = ranked.find(({ name }) => LATIN.test(name));
  const western = ranked.find(({ name }) => name === WESTERN)?.confidence ?? 0;
  const isClear = sample.length >= 60 && (latin?.confidence ?? 0) >= Math.max(20, western * 1.5);
  // Letters such as ł and ą, which Western code pages would show as signs inside a word.
  const hasSigns = count(sample, /[a-z][¹³¿¾¶¼±][a-z]/g) >= 2;
  const name = isClear && latin ? latin.name : WESTERN;
  if (!hasSigns && name !== 'iso-8859-2') return name;
  const isIso = lettersAs('iso-8859-2', sample) > lettersAs('windows-1250', sample);
  return isIso ? 'iso-8859-2' : 'windows-1250';
}

/** Statistics mislead on short texts, so it takes good evidence to choose anything but Western. */
export function guessCodePage(bytes: Buffer) {
  const first = bytes.findIndex((byte) => byte > 0x7f);
  const from = Math.max(first - 1024, 0);
  const sample = bytes.toString('latin1', from, from + SAMPLE_BYTES);
  // Other scripts have whole words outside ASCII. Latin ones have a letter here and there.
  const words = (sample.match(/[\x80-\xff]{3,}/g) ?? []).filter(
    (run) => new Set(run.replace(/[\x85\x91-\x97\xa0\xab\xbb]/g, '')).size >= 3,
  );
  if (words.join('').length * 2 <= count(sample, /[\x80-\xff]/g)) return guessLatin(sample);

  const others = rank(sample.match(/[\x80-\xff][\x40-\xff]*/g)?.join(' ') ?? '').filter(
    ({ name }) => !LATIN.test(name),
  );
  const [best] = others;
  if (best && best.confidence > 10) return best.name;
  const isCyrillic = words.every((word) => /^[\xa8\xb8\xc0-\xff]+$/.test(word));
  if (isCyrillic) return 'windows-1251';
  // Shift JIS would make such bytes half-width kana, which few write.
  if (words.every((word) => /^([\xa1-\xfe]{2})+$/.test(word))) return 'gb18030';
  return (others.find(({ name }) => MULTIBYTE.test(name)) ?? best)?.name ?? WESTERN;
}

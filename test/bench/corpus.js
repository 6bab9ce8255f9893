// Seeded notes. Words are made of syllables, and drawn with the skew of natural language.
import { closeSync, openSync, writeSync } from 'node:fs';
import { create, real53 } from 'lib0/prng';

const DAY = 24 * 60 * 60 * 1000;
const VOCABULARY = 20_000;

export function createCorpus(seed = 1) {
  const generator = create(seed);
  const random = () => real53(generator);
  const pick = (list) => list[Math.floor(random() * list.length)];
  const starts = 'b c d f g h l m n p r s t v w st tr ch sh pl'.split(' ');
  const ends = 'a e i o u ea ou an en in er ar or ing ed es al'.split(' ');
  const words = Array.from({ length: VOCABULARY }, (_, rank) =>
    Array.from(
      { length: rank < 100 ? 1 : 2 + Math.floor(random() * 1.4) },
      () => pick(starts) + pick(ends),
    ).join(''),
  );
  const word = () => words[Math.floor(VOCABULARY ** random()) - 1];
  const line = (count) => Array.from({ length: count }, word).join(' ');
  const paragraphs = (count) =>
    [line(4), ...Array.from({ length: count }, () => `${line(37)}.`)].join('\n');
  return { random, pick, word, paragraphs, note: () => paragraphs(8) };
}

/** A notebook of notes of about 300 words, over five years. */
export function writeEnex(path, count, corpus = createCorpus()) {
  const file = openSync(path, 'w');
  const block = (text, at) =>
    at === 2
      ? `<ul>${text.replace(/(\S+ ?){1,10}/g, '<li><div>$&</div></li>')}</ul>`
      : `<div>${at % 2 ? text : text.replace(/ (\S+) /, ' <b>$1</b> ')}</div>`;
  writeSync(file, '<?xml version="1.0" encoding="UTF-8"?>\n<en-export>\n');
  for (let n = 0; n < count; n += 1) {
    const [title, ...paragraphs] = corpus.note().split('\n');
    const time = new Date(Date.UTC(2026, 0) - (n / count) * 1800 * DAY)
      .toISOString()
      .replace(/[-:]|\.\d+/g, '');
    const content = `<?xml version="1.0" encoding="UTF-8"?><en-note>${paragraphs.map(block).join('')}</en-note>`;
    writeSync(
      file,
      `<note><title>${title}</title><created>${time}</created><updated>${time}</updated><content><![CDATA[${content}]]></content></note>\n`,
    );
  }
  writeSync(file, '</en-export>\n');
  closeSync(file);
  return path;
}

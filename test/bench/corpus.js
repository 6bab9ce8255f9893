// Seeded notes. Words are made of syllables, and drawn with the skew of natural language.
import { create, real53 } from 'lib0/prng';
import { openHost } from '../../electron/store/host.js';
import { createId } from '../../shared/workspace/index.js';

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

/** Fills a data folder with notes of about 300 words, in 20 folders, over five years. */
export async function seedLibrary(dataDir, count) {
  const corpus = createCorpus();
  let time = Date.now();
  const host = openHost({ dataDir, now: () => time });
  const folderIds = [];
  for (let n = 0; n < 20; n += 1) {
    folderIds.push(
      await host.actions.createFolder({ id: createId(), name: corpus.word(), parentId: null }),
    );
  }
  for (let n = count; n > 0; n -= 1) {
    time = Date.now() - Math.round((n / count) * 1800 * DAY);
    await host.actions.createNote({ text: corpus.note(), folderId: corpus.pick(folderIds) });
  }
  const { db } = host.storage;
  while (db.value('SELECT count(*) FROM unindexed') > 0)
    await new Promise((resolve) => setTimeout(resolve, 100));
  host.close();
  return dataDir;
}

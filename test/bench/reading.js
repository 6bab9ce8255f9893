// How many of the words in a picture a search finds, once the app has read it.
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { launchElectron } from '../support/electron.js';

const FONTS = ['serif', 'Inter Variable', 'JetBrains Mono Variable'];
const WORDS_PER_PAGE = 200;
/** `size` is the letters' in pixels. Ten points are 42 at 300 dots to the inch. */
const KINDS = {
  'a scan at 300 dpi': { size: 42 },
  'a scan at 150 dpi': { size: 21 },
  'a screenshot': { size: 13 },
  'a dark screenshot': { size: 13, isDark: true },
  'a tilted, shaded photo': { size: 28, degrees: 3, isPhoto: true },
  'a page on its side': { size: 28, degrees: 90 },
};

/** In the page: draws the words, and adds the picture to a new note. */
async function addPage({ words, font, size, degrees = 0, isDark, isPhoto }) {
  const request = async (name, input) => (await window.russet.request(name, input)).value;
  const side = size * 56;
  const context = new OffscreenCanvas(side, side).getContext('2d');
  context.fillStyle = isDark ? '#222' : '#fff';
  if (isPhoto) {
    context.fillStyle = context.createLinearGradient(0, 0, side, side);
    context.fillStyle.addColorStop(0, '#efe8d8');
    context.fillStyle.addColorStop(1, '#77736a');
  }
  context.fillRect(0, 0, side, side);
  context.translate(side / 2, side / 2);
  context.rotate((degrees * Math.PI) / 180);
  context.font = `${size}px "${font}"`.replace('"serif"', 'serif');
  await document.fonts.load(context.font);
  context.fillStyle = isDark ? '#ddd' : '#222';
  context.filter = isPhoto ? 'blur(1px)' : 'none';
  for (let row = 0; row * 8 < words.length; row += 1) {
    context.fillText(
      words.slice(row * 8, row * 8 + 8).join(' '),
      -23 * size,
      (1.5 * row - 18) * size,
    );
  }
  const blob = await context.canvas.convertToBlob({
    type: isPhoto ? 'image/jpeg' : 'image/png',
    quality: 0.7,
  });
  const bytes = new Uint8Array(await blob.arrayBuffer());
  const hash = await request('uploadFile', { upload: 'one', name: '1.png', bytes, isLast: true });
  const id = await request('createNote', { text: '1' });
  await request('attachFiles', { id, files: [{ hash, name: '1.png' }] });
  return id;
}

export async function reading({ scratch }) {
  const prose = readFileSync('docs/sync.md', 'utf8').match(/(?<= )[A-Za-z]+[,.]?(?= )/g);
  const { electron, page } = await launchElectron({ dataDir: scratch('reading') });
  const request = async (...args) =>
    (await page.evaluate((all) => window.russet.request(...all), args)).value;
  const rows = [];
  let offset = 0;
  try {
    await page.getByRole('textbox', { name: 'Note' }).waitFor();
    for (const [name, kind] of Object.entries(KINDS)) {
      const wanted = [];
      for (const font of FONTS) {
        const words = prose.slice(offset, offset + WORDS_PER_PAGE);
        offset = (offset + WORDS_PER_PAGE) % (prose.length - WORDS_PER_PAGE);
        const id = await page.evaluate(addPage, { words, font, ...kind });
        for (const word of new Set(
          words
            .join(' ')
            .toLowerCase()
            .match(/[a-z]{4,}/g),
        ))
          wanted.push({ id, word });
      }
      // A search takes the new notes into the index.
      await request('searchNotes', { query: 'png' });
      while ((await request('describeReading', {})).unread.length > 0) await sleep(200);
      let found = 0;
      for (const { id, word } of wanted) {
        const { notes } = await request('searchNotes', { query: word, limit: 100 });
        if (notes.some((note) => note.id === id)) found += 1;
      }
      rows.push({
        name: `Of ${wanted.length} words in ${name}`,
        unit: '%',
        ours: (100 * found) / wanted.length,
      });
    }
  } finally {
    await electron.close();
  }
  return rows;
}

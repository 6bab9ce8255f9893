// Tesseract, on a thread of its own. It is sent its languages once, and then one picture at a time.
import englishAddress from '@tesseract.js-data/eng/4.0.0_best_int/eng.traineddata.gz?url';
import { gunzipSync } from 'fflate';
import createCore from 'tesseract.js-core/tesseract-core-simd-lstm.js';
import wasmAddress from 'tesseract.js-core/tesseract-core-simd-lstm.wasm?url';
import { concatBytes } from '../../shared/workspace/bytes.js';
import { messageOf } from '../../shared/workspace/errors.js';

export type Language = { code: string; model: Uint8Array };
export type OcrRequest = { languages: Language[] } | { picture: ImageBitmap };
export type OcrReply = { text: string } | { problem: string };

const LSTM_ONLY = 1;
const UPRIGHT = 1;
const SETTINGS = {
  // Finds columns and blocks by itself.
  tessedit_pageseg_mode: '3',
  // Sauvola's method, which copes with a shadow across a photo.
  thresholding_method: '2',
  user_defined_dpi: '300',
};
/** Out of 100. Less sure words are mostly what it makes of leaves and brickwork. */
const MIN_CONFIDENCE = 30;
const BYTES_PER_PIXEL = 4;
const WHITE = 255;
/** Tesseract puts spaces between the characters of scripts that have none. */
const NEEDLESS_SPACE =
  /(?<=[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]) (?=[^\p{ASCII}])/gu;

const load = async (address: string) => new Uint8Array(await (await fetch(address)).arrayBuffer());
const unpack = (bytes: Uint8Array) =>
  bytes[0] === 0x1f && bytes[1] === 0x8b ? gunzipSync(bytes) : bytes;

/** A row of the table is a page, block, line or word. Only a word has a confidence and a text. */
function textOfTable(table: string) {
  const words = table.split('\n').map((row) => {
    const [confidence, word] = row.split('\t').slice(-2);
    if (!word) return '\n';
    return Number(confidence) >= MIN_CONFIDENCE ? `${word} ` : '';
  });
  return words
    .join('')
    .replace(/\s*\n\s*/g, '\n')
    .replace(NEEDLESS_SPACE, '')
    .trim();
}

/** Writing is the smaller part of a picture. In a dim photo of paper, that part is still the darker. */
function isLightOnDark(greys: Uint8Array) {
  const mean = greys.reduce((sum, grey) => sum + grey, 0) / greys.length;
  const lighter = greys.reduce((count, grey) => count + Number(grey > mean), 0);
  return mean < WHITE / 2 && lighter < greys.length / 3;
}

/** The picture as dark writing on a light ground, in a PGM file. */
function toGreyFile(picture: ImageBitmap) {
  const { width, height } = picture;
  const context = new OffscreenCanvas(width, height).getContext('2d', { willReadFrequently: true });
  if (!context) throw new Error('There is no memory for it.');
  // What is transparent would otherwise be as black as the writing.
  context.fillStyle = 'white';
  context.fillRect(0, 0, width, height);
  context.drawImage(picture, 0, 0);
  picture.close();
  const { data } = context.getImageData(0, 0, width, height);
  const greys = new Uint8Array(width * height);
  for (let pixel = 0; pixel < greys.length; pixel += 1) {
    const red = data[pixel * BYTES_PER_PIXEL] ?? 0;
    const green = data[pixel * BYTES_PER_PIXEL + 1] ?? 0;
    const blue = data[pixel * BYTES_PER_PIXEL + 2] ?? 0;
    greys[pixel] = 0.3 * red + 0.59 * green + 0.11 * blue;
  }
  const header = new TextEncoder().encode(`P5\n${width} ${height}\n${WHITE}\n`);
  return concatBytes([header, isLightOnDark(greys) ? greys.map((grey) => WHITE - grey) : greys]);
}

async function startEngine(others: Language[]) {
  const [wasmBinary, english] = await Promise.all([load(wasmAddress), load(englishAddress)]);
  // It would print its remarks on each picture as errors.
  const core = await createCore({ wasmBinary, printErr() {} });
  const api = new core.TessBaseAPI();
  // The first language leads where two disagree, and whoever adds one mostly reads that.
  const languages = [...others, { code: 'eng', model: english }];
  for (const { code, model } of languages) core.FS.writeFile(`${code}.traineddata`, unpack(model));
  const codes = languages.map(({ code }) => code);
  // Of several, Tesseract passes over any that it cannot load. So each is tried alone first.
  for (const trial of [...others.map(({ code }) => code), codes.join('+')]) {
    if (api.Init(null, trial, LSTM_ONLY) !== 0) {
      throw new Error('That is not a language file for Tesseract.');
    }
  }
  for (const [name, value] of Object.entries(SETTINGS)) api.SetVariable(name, value);

  return function read(picture: ImageBitmap) {
    core.FS.writeFile('/input', toGreyFile(picture));
    api.SetImageFile(UPRIGHT, 0);
    const text = textOfTable(api.GetTSVText(0));
    api.Clear();
    return text;
  };
}

let read: ((picture: ImageBitmap) => string) | undefined;

async function answer(request: OcrRequest): Promise<OcrReply> {
  try {
    if ('picture' in request) return { text: read?.(request.picture) ?? '' };
    read = await startEngine(request.languages);
    return { text: '' };
  } catch (error) {
    return { problem: messageOf(error) };
  }
}

addEventListener('message', async ({ data }: MessageEvent<OcrRequest>) =>
  postMessage(await answer(data)),
);

import { execFileSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { see } from './app.js';
import { tempDir } from './temp.js';

const WORD = /<word xMin="(.+?)" yMin="(.+?)" xMax="(.+?)" yMax="(.+?)">(.*?)<\/word>/g;
/** The page's margin of 20 mm, in points. */
export const MARGIN = 56.7;

const run = (command, ...args) => execFileSync(command, args, { encoding: 'utf8' });

function readPage(html) {
  const [width, height] = /width="(.+?)" height="(.+?)"/.exec(html).slice(1).map(Number);
  const all = [...html.matchAll(WORD)].map(([, left, top, right, bottom, text]) => ({
    text: text.replaceAll('&quot;', '"'),
    left: Number(left),
    right: Number(right),
    top: Number(top),
    bottom: Number(bottom),
  }));
  const isInFooter = ({ top }) => top > height - MARGIN;
  const footer = all.filter(isInFooter).map(({ text }) => text);
  return {
    width,
    height,
    words: all.filter((word) => !isInFooter(word)),
    footer: footer.join(' '),
  };
}

/** Each picture, or piece of one, with its size on the page in points. */
function readPictures(path) {
  const rows = run('pdfimages', '-list', path).trim().split('\n').slice(2);
  return rows
    .map((row) => row.trim().split(/\s+/))
    .filter((fields) => fields[2] === 'image')
    .map((fields) => ({
      page: Number(fields[0]),
      width: (72 * fields[3]) / fields[12],
      height: (72 * fields[4]) / fields[13],
    }));
}

/** Exports the open note as a PDF, and reads that with Poppler's tools. */
export async function exportPdf(app) {
  const path = join(tempDir(), 'note.pdf');
  await app.electron.evaluate(({ dialog }, filePath) => {
    dialog.showSaveDialog = async () => ({ canceled: false, filePath });
  }, path);
  await app.clickMenu('exportPdf');
  await expect.poll(() => existsSync(path)).toBe(true);
  await see(app.page.locator('.print-sheet')).toHaveCount(0);

  const pages = run('pdftotext', '-bbox', path, '-').split('<page ').slice(1).map(readPage);
  return {
    path,
    title: /^Title: +(.*)$/m.exec(run('pdfinfo', path))?.[1],
    pages,
    words: pages.flatMap(({ words }) => words),
    pictures: readPictures(path),
  };
}

/** Sends what the app prints to a PDF in place of a printer. Resolves to that PDF's text. */
export async function printedText(app, print) {
  const path = join(tempDir(), 'printed.pdf');
  const native = await app.electron.browserWindow(app.page);
  const printing = await native.evaluateHandle(({ webContents }) => ({
    pdf: new Promise((resolve) => {
      webContents.print = async (_options, onDone) => {
        resolve((await webContents.printToPDF({})).toString('base64'));
        onDone(true);
      };
    }),
  }));
  await print();
  writeFileSync(path, await printing.evaluate(({ pdf }) => pdf), 'base64');
  return run('pdftotext', path, '-');
}

// Searching and switching with real keys and clicks, each timed in the page from its event to the paint.
import { setTimeout as sleep } from 'node:timers/promises';
import { databasePath } from '../../electron/data-folder.js';
import { matchesOf } from '../../shared/host/note-index/search.js';
import { openSqlite } from '../../node/sqlite.js';
import { launchElectron } from '../support/electron.js';
import { createCorpus } from './corpus.js';
import { FRAME_MS, quantile } from './measure.js';

const [WORDS, SWITCHES, PAUSE_MS] = [16, 40, 120];

/** In the page: times the next key until `term` is marked, or the next click until another note shows. */
function watch(term) {
  const textOf = (selector) => document.querySelector(selector)?.textContent.trim();
  const noteTitle = () => textOf('[contenteditable=true] > *');
  const before = noteTitle();
  const isDone = term
    ? () =>
        [...document.querySelectorAll('[role=listbox] mark')].some(
          (mark) => mark.textContent === term,
        )
    : () =>
        noteTitle() !== before &&
        noteTitle() === textOf('[role=option][aria-selected=true] [data-title]');
  window.timing = new Promise((resolve, reject) => {
    let start;
    addEventListener(term ? 'keydown' : 'click', (event) => (start = event.timeStamp), {
      once: true,
      capture: true,
    });
    setTimeout(() => reject(new Error(`Nothing showed for ${term ?? 'a click'}.`)), 20_000);
    const observer = new MutationObserver(() => {
      if (!isDone()) return;
      observer.disconnect();
      // A task that is queued in a frame's callback runs once that frame is painted.
      requestAnimationFrame(() =>
        scheduler.postTask(() => resolve(performance.now() - start), { priority: 'user-blocking' }),
      );
    });
    observer.observe(document.body, {
      subtree: true,
      childList: true,
      characterData: true,
      attributes: true,
    });
  });
}

/** The best 50 matches. The table of short terms keeps nothing to rank by. */
function bareQueries(dataDir, terms) {
  const db = openSqlite(databasePath(dataDir), { isReadOnly: true });
  const times = terms.map((term) => {
    const { long, short } = matchesOf([term]);
    const [table, order] = long ? ['index_trigrams', 'rank'] : ['index_pairs', 'rowid DESC'];
    const start = performance.now();
    db.column(
      `SELECT rowid FROM ${table} WHERE ${table} MATCH ? ORDER BY ${order} LIMIT 50`,
      long || short,
    );
    return performance.now() - start;
  });
  db.close();
  return times;
}

export async function browsing({ library, copy, isLarge }) {
  const dataDir = copy(await library());
  const words = Array.from({ length: WORDS }, createCorpus().word);
  const { electron, page } = await launchElectron({ dataDir });
  const [terms, keys, notes, folders] = [[], [], [], []];

  async function time(act, term) {
    await sleep(PAUSE_MS);
    await page.evaluate(watch, term);
    await act();
    return page.evaluate(() => window.timing);
  }
  async function click(locator) {
    await locator.scrollIntoViewIfNeeded();
    const { x, y, width, height } = await locator.boundingBox();
    return time(() => page.mouse.click(x + width / 2, y + height / 2));
  }

  try {
    await page.getByRole('textbox', { name: 'Note' }).waitFor();
    await sleep(3000);
    const notebooks = page.getByRole('treeitem', { name: /^Notebook/ });
    for (let n = 1; n <= SWITCHES; n += 1)
      notes.push(await click(page.getByRole('option').nth(n % 7)));
    // The open note may be in the first.
    await notebooks.first().click();
    await sleep(500);
    for (let n = 1; n <= SWITCHES; n += 1) folders.push(await click(notebooks.nth(n % 20)));
    for (const word of words) {
      await page.getByRole('searchbox').fill('');
      await page.locator('[role=listbox] mark').first().waitFor({ state: 'detached' });
      for (const [at, letter] of [...word].entries()) {
        terms.push(word.slice(0, at + 1));
        keys.push(await time(() => page.keyboard.press(letter), terms.at(-1)));
      }
    }
  } finally {
    await electron.close();
  }

  const bare = quantile(bareQueries(dataDir, terms), 0.95);
  const switching = (name, times) => ({
    name,
    unit: 'ms',
    ours: quantile(times, 0.95),
    baseline: FRAME_MS,
    maxRatio: 3,
  });
  return [
    {
      name: 'Search, from key to painted results, p95',
      unit: 'ms',
      ours: quantile(keys, 0.95),
      baseline: bare,
      max: bare + (isLarge ? 2 : 1) * FRAME_MS,
    },
    switching('Switching note, p95', notes),
    switching('Switching folder, p95', folders),
  ];
}

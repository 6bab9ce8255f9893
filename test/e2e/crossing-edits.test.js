// One person restructures text while another works in it. The cases share a pair of apps, so each
// is a soft assertion and not a test. RUSSET_CASE=indent runs those with "indent" in their name.
import { execFileSync } from 'node:child_process';
import { isDeepStrictEqual } from 'node:util';
import { expect, test, vi } from 'vitest';
import { databasePath } from '../../electron/data-folder.js';
import { launch, MOD, request, see, syncApps } from '../support/app.js';
import { createCli } from '../support/cli.js';
import { CROSSING_CASES } from '../support/crossing-cases.js';
import { addDevice, eventually, startDevice } from '../support/devices.js';
import { slowDown, startTestRelay, startWire } from '../support/relay.js';

const LIMIT = { timeout: 600_000 };
const CASES = CROSSING_CASES.filter(({ name }) => name.includes(process.env.RUSSET_CASE ?? ''));

/** Two apps that sync through one relay, each behind a wire of its own. */
async function launchPair() {
  const relay = await startTestRelay();
  const wires = [await startWire(relay), await startWire(relay)];
  const first = await startDevice(wires[0]);
  const hosts = [first, await addDevice(first, { via: wires[1] })];
  return Promise.all(
    hosts.map(async (host, index) => {
      host.close();
      return { ...(await launch({ dataDir: host.dataDir })), wire: wires[index] };
    }),
  );
}

async function disconnect(app) {
  app.wire.cut();
  await see(app.page.locator('[data-sync-state]')).toHaveText('Offline');
}

async function reconnect(app) {
  app.wire.mend();
  await request(app, 'syncNow');
}

async function openNewNote(apps, title, markdown) {
  const text = `${title}\n\n${markdown}`;
  const id = await request(apps[0], 'createNote', { text, format: 'markdown' });
  await syncApps(...apps);
  for (const app of apps) {
    await app.page.locator(`#note-${id}`).click();
    await see(app.editor.locator('p').first()).toHaveText(title);
  }
  return { id, title };
}

const withoutTitle = (text, { title }) => text.replace(title, '').trim();

async function markdownIn(app, note) {
  return withoutTitle(await request(app, 'readNote', { id: note.id, format: 'markdown' }), note);
}

/** Leaves out Markdown's signs, and the x of a tick. */
const wordsOf = (text) => text.match(/\w{2,}/g)?.join(' ');

async function outcomeIn(app, note) {
  const blocks = await app.editor.locator('p, code').allInnerTexts();
  const shown = wordsOf(withoutTitle(blocks.join('\n'), note));
  return { markdown: await markdownIn(app, note), shown };
}

/** Runs in the page. Puts the caret at the `|` in `marked`, and tells the editor at once. */
async function placeCaret(editor, marked) {
  const text = marked.replace('|', '');
  const block = [...editor.querySelectorAll('p')].findLast((p) => p.textContent.includes(text));
  let offset = block.textContent.indexOf(text) + marked.indexOf('|');
  // The other person's caret may divide the text.
  const walker = document.createTreeWalker(block, NodeFilter.SHOW_TEXT);
  while (offset > walker.nextNode().length) offset -= walker.currentNode.length;
  editor.focus();
  getSelection().collapse(walker.currentNode, offset);
  document.dispatchEvent(new Event('selectionchange'));
}

async function takeTurn(app, note, { at, press = [], menu, tick, type, write, sees }) {
  if (at) await app.editor.evaluate(placeCaret, at);
  await app.press(...press);
  if (menu) await app.clickMenu(menu);
  if (tick) await app.editor.getByRole('checkbox', { name: tick }).click();
  if (type) await app.type(type);
  if (write) await createCli(app.dataDir)(['write', note.id], `${note.title}\n\n${write}`);
  if (sees) await expect.poll(() => markdownIn(app, note), { message: note.title }).toBe(sees);
}

async function expectOutcome([a, b], note, markdown) {
  const outcome = { markdown, shown: wordsOf(markdown) };
  const expected = { a: outcome, b: outcome };
  const read = async () => ({ a: await outcomeIn(a, note), b: await outcomeIn(b, note) });
  // A wrong outcome is reported below, and must not stop the other cases.
  await vi
    .waitUntil(async () => isDeepStrictEqual(await read(), expected), { timeout: 2000 })
    .catch(() => {});
  expect.soft(await read(), note.title).toEqual(expected);
}

/** `separate` keeps each app's edits from the other, until `reunite`. */
async function runCases([a, b], { separate, reunite }) {
  async function takeSyncedTurns(note, turns = []) {
    for (const turn of turns) {
      await takeTurn({ a, b }[turn.who], note, turn);
      await syncApps(a, b);
      await expectSameInBoth([a, b], note);
    }
  }

  expect(CASES).not.toEqual([]);
  for (const each of CASES) {
    const note = await openNewNote([a, b], each.name, each.before);
    await takeSyncedTurns(note, each.earlier);
    await separate();
    await takeTurn(a, note, each.a);
    if (each.b) await takeTurn(b, note, each.b);
    await reunite(note);
    await syncApps(a, b);
    await expectSameInBoth([a, b], note);
    await takeSyncedTurns(note, each.later);
    await expectOutcome([a, b], note, each.expected);
  }
}

async function expectSameInBoth([a, b], note) {
  await vi.waitFor(
    async () => expect(await outcomeIn(b, note), note.title).toEqual(await outcomeIn(a, note)),
    { timeout: 10_000 },
  );
}

test('edits that were made apart follow their text', LIMIT, async () => {
  const apps = await launchPair();
  await runCases(apps, {
    separate: () => Promise.all(apps.map(disconnect)),
    reunite: () => Promise.all(apps.map(reconnect)),
  });
});

test('edits that cross live, 150 ms apart, follow their text', LIMIT, async () => {
  const apps = await launchPair();
  let delayMs = 0;
  const links = apps.map(({ wire }) => slowDown(wire, () => delayMs));
  await runCases(apps, {
    // Holding messages until both have acted makes the edits cross, however slow the machine is.
    separate() {
      delayMs = 150;
      for (const link of links) link.hold();
    },
    async reunite(note) {
      for (const link of links) link.release();
      await expectSameInBoth(apps, note);
      delayMs = 0;
    },
  });
});

/** How many entries for the note the relay holds, as far as this app knows. */
function countEntries(app, { id }) {
  const query = `SELECT count(*) FROM sync_entries WHERE doc = '${id}'`;
  return Number(execFileSync('sqlite3', ['-readonly', databasePath(app.dataDir), query]));
}

test('an edit follows its text though the note was compacted meanwhile', async () => {
  const [a, b] = await launchPair();
  const note = await openNewNote([a, b], 'compacted', 'milk\n\nbread');
  await disconnect(a);
  await takeTurn(a, note, { at: 'milk|', press: [`${MOD}+Shift+L`], sees: '- [ ] milk\n\nbread' });
  await takeTurn(b, note, { at: 'milk|', type: ' ZEBRA', sees: 'milk ZEBRA\n\nbread' });
  await syncApps(b);
  await disconnect(b);

  await reconnect(a);
  const more = ' and jam'.repeat(8);
  await takeTurn(a, note, { at: 'bread|' });
  // Each letter becomes an entry on the relay, until they take more room than the note's state.
  await a.page.keyboard.type(more, { delay: 30 });
  await syncApps(a);
  await eventually(() => countEntries(a, note)).toBe(1);

  await reconnect(b);
  await syncApps(a, b);
  await expectOutcome([a, b], note, `- [ ] milk ZEBRA\n\nbread${more}`);
});

test('`russet write` on two devices keeps both changes, with no app running', async () => {
  const relay = await startTestRelay();
  const a = createCli();
  const b = createCli();
  const id = await a(['new'], 'Shopping\n\nmilk');
  await a(['sync', '--relay', relay.url, '--token', relay.token]);
  await b(['join', await a(['invite'])]);

  await a(['write', id], 'Shopping\n\n- milk');
  await b(['write', id], 'Shopping\n\nmilk ZEBRA');
  for (const russet of [a, b, a, b]) await russet(['sync']);
  const expected = 'Shopping\n\n- milk ZEBRA';
  expect([await a(['cat', id]), await b(['cat', id])]).toEqual([expected, expected]);
});

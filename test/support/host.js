import { onTestFinished, test } from 'vitest';
import { openHost } from '../../electron/host.js';
import { createId } from '../../shared/workspace/index.js';
import { tempDir } from './temp.js';

const isOnWebPorts = process.env.RUSSET_TEST_PORTS === 'web';
const openDefault = isOnWebPorts ? (await import('./web-host.js')).openWebHost : openHost;

/** A test of something that a browser does not have. The run on the web's ports leaves it out. */
export const desktopTest = test.runIf(!isOnWebPorts);

export const DAY = 24 * 60 * 60 * 1000;

/** A real host on a real data folder, with a few shorthands. It closes when the test ends. */
export function startHost({ dataDir = tempDir(), open = openDefault, ...options } = {}) {
  const host = open({ dataDir, ...options });
  onTestFinished(host.close);
  const list = (query, range) =>
    host.actions.listNotes({
      query: { scope: 'all', sort: 'edited', search: '', ...query },
      offset: 0,
      limit: 1000,
      ...range,
    });
  async function edit(id, change) {
    const body = await host.openBody(id);
    try {
      return change(body);
    } finally {
      body.close();
    }
  }
  return {
    ...host,
    dataDir,
    list,
    edit,
    add: (text, folderId = null) => host.actions.createNote({ text, folderId }),
    addFolder: (name, parentId = null) =>
      host.actions.createFolder({ id: createId(), name, parentId }),
    read: (id) => edit(id, (body) => body.read()),
    titles: async (query) => (await list(query)).notes.map(({ title }) => title),
    restart(overrides) {
      host.close();
      return startHost({ dataDir, open, ...options, ...overrides });
    },
  };
}

/** A clock that moves on by a millisecond whenever it is read. */
export function createClock(start = new Date(2026, 5, 15, 12).getTime()) {
  const clock = { time: start, now: () => (clock.time += 1) };
  return clock;
}

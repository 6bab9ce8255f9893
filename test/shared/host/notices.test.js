import { expect, test } from 'vitest';
import { createCli } from '../../support/cli.js';
import { startDevice } from '../../support/devices.js';
import { desktopTest, startHost } from '../../support/host.js';
import { startTestRelay } from '../../support/relay.js';

const kindsOn = (host) => host.notices.list().map(({ kind }) => kind);

test('a note has one unseen notice of each kind, which lasts until it is dismissed', async () => {
  let host = startHost();
  const noteId = await host.add('Plan');
  host.storage.db.transaction(() => {
    for (const kind of ['unplaced', 'doubled', 'unplaced']) host.notices.add({ kind, noteId });
  });
  await host.whenIndexed();
  host = host.restart();
  const notices = await host.actions.listNotices({});
  expect(notices).toMatchObject([
    { kind: 'doubled', noteId, title: 'Plan' },
    { kind: 'unplaced', noteId, title: 'Plan' },
  ]);

  await host.actions.dismissNotices({ ids: [notices[0].id] });
  expect(kindsOn(host)).toEqual(['unplaced']);
  host.notices.add({ kind: 'doubled', noteId });
  await host.actions.dismissNotices({ ids: [notices[0].id] });
  expect(kindsOn(host)).toEqual(['doubled', 'unplaced']);
});

test('a notice goes when its note is deleted for good', async () => {
  const host = startHost();
  const noteId = await host.add('Plan');
  host.notices.add({ kind: 'doubled', noteId });
  await host.actions.trashNotes({ ids: [noteId] });
  expect(kindsOn(host)).toEqual(['doubled']);
  await host.actions.eraseNotes({ ids: [noteId] });
  expect(kindsOn(host)).toEqual([]);
});

desktopTest(
  '`russet sync` prints notices each time, until it is told to dismiss them',
  async () => {
    const host = await startDevice(await startTestRelay());
    const noteId = await host.add('Plan');
    host.notices.add({ kind: 'unplaced', noteId });
    host.close();
    const russet = createCli(host.dataDir);

    const { code, stdout, stderr } = await russet.attempt(['sync']);
    expect([code, stdout]).toEqual([0, '']);
    expect(stderr).toContain('replaced words in “Plan”');
    expect(stderr).not.toContain('Up to date.');
    expect(await russet.json(['sync', '--dismiss'])).toMatchObject({
      state: 'synced',
      notices: [{ kind: 'unplaced', noteId, title: 'Plan' }],
    });
    expect((await russet.attempt(['sync'])).stderr).toBe('Up to date.\n');
  },
);

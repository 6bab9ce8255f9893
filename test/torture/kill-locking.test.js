import { randomBytes } from 'node:crypto';
import { cpSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { callsOn } from '../../electron/cli/calls.js';
import { attach, hasFile } from '../support/attachments.js';
import { createCli } from '../support/cli.js';
import { startHost } from '../support/host.js';
import { filesHolding, lock, openLockedNotes, PASSWORD, removeLock } from '../support/locks.js';
import { tempDir } from '../support/temp.js';
import { LIMIT, prepare, repeatKills, withCopy, withSoundHost } from '../support/torture.js';
import { createKiller } from '../support/victims.js';

const SECRET = 'quetzalcoatl';
const FILE = randomBytes(3_000_000);

async function fill(host) {
  const id = await host.add(`Diary\n${'first '.repeat(50)}`);
  await host.actions.writeNote({ id, text: `Diary\n${SECRET}` });
  const hash = await attach(host, id, FILE);
  await host.backups.takeIfDue();
  return { id, hash };
}

/** The note is whole, either plain or locked with nothing left in plain. Resolves to which. */
function expectWhole(dataDir, { id, hash }) {
  return withSoundHost(dataDir, async (host) => {
    const { title, isLocked = false } = await callsOn(host)('getNote', { id });
    expect(title).toBe('Diary');
    if (isLocked) {
      expect(filesHolding(dataDir, SECRET, FILE.subarray(0, 32))).toEqual([]);
      const service = await openLockedNotes(host);
      expect((await buffer(service.openFile(hash).read())).equals(FILE)).toBe(true);
    } else {
      expect(hasFile(host, hash, FILE)).toBe(true);
    }
    expect(await host.read(id)).toContain(`Diary\n${SECRET}`);
    const [{ id: versionId }] = await host.windowActions.listVersions({ id });
    expect(await host.windowActions.readNote({ id, versionId })).toContain('first first');
    return isLocked;
  });
}

test(
  'the data folder is whole after each commit of locking a note and of removing its lock',
  LIMIT,
  async () => {
    const host = startHost();
    const made = await fill(host);
    const images = [];
    function keepImage() {
      images.push(tempDir());
      cpSync(host.dataDir, images.at(-1), {
        recursive: true,
        filter: (path) => !path.endsWith('-shm'),
      });
    }
    host.storage.db.onCommit(keepImage);
    host.blobs.onArrival(keepImage);
    await lock(host, made.id);
    await removeLock(host, made.id);
    host.storage.db.onCommit(() => {});

    const outcomes = [];
    for (const image of images) outcomes.push(await expectWhole(image, made));
    expect(outcomes.filter(Boolean).length).toBeGreaterThan(3);
    expect(outcomes.at(-1)).toBe(false);
  },
);

test('a killed `russet lock` loses nothing, and the next start finishes it', LIMIT, async () => {
  const { dataDir: template, made } = await prepare(fill);
  const passwordFile = join(tempDir(), 'password');
  writeFileSync(passwordFile, PASSWORD);
  const killSoon = createKiller(200);
  await repeatKills('lock', () =>
    withCopy(template, async (dataDir) => {
      const incoming = join(dataDir, 'attachments', 'incoming');
      const victim = createCli(dataDir).start(['lock', made.id, '--password-file', passwordFile]);
      const isKilled = await killSoon(victim, () => victim.stderr && existsSync(incoming));
      await expectWhole(dataDir, made);
      return isKilled;
    }),
  );
});

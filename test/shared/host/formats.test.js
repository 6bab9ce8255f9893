// A fixture is never written again: it is what users have on their disks.
import { cpSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { FORMAT_VERSION } from '../../../shared/workspace/storage/format.js';
import { repair } from '../../../electron/recovery/repair.js';
import { createClock, startHost } from '../../support/host.js';
import { describeFolder } from '../../support/stored.js';
import { tempDir } from '../../support/temp.js';

const FORMATS = Array.from({ length: FORMAT_VERSION }, (_, at) => at + 1);

function copyOf(format) {
  const dataDir = tempDir();
  cpSync(`test/fixtures/format-${format}/data`, dataDir, { recursive: true });
  const expected = JSON.parse(readFileSync(`test/fixtures/format-${format}/expected.json`, 'utf8'));
  return { dataDir, expected };
}

test.each(FORMATS)(
  'a data folder of format %i opens whole, and can be searched and written in',
  async (format) => {
    const { dataDir, expected } = copyOf(format);
    const host = startHost({ dataDir, now: createClock().now });
    expect(await describeFolder(host)).toMatchObject(expected);
    for (const { id, deletedAt } of expected.notes)
      if (!deletedAt) await host.actions.appendToNote({ id, text: 'afterwards' });
    expect(await host.restart().titles({ search: 'afterwards' })).toHaveLength(
      expected.notes.length - 1,
    );
  },
);

test.each(FORMATS)(
  'a repair of a data folder of format %i changes nothing in it',
  async (format) => {
    const { dataDir, expected } = copyOf(format);
    expect(await repair(dataDir)).toMatchObject({ fromBackup: [], asText: [], incomplete: [] });
    expect(await describeFolder(startHost({ dataDir, now: createClock().now }))).toMatchObject(
      expected,
    );
  },
);

import { createHash } from 'node:crypto';
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { listBackups } from '../../electron/recovery/backups.js';
import { checkAttachments, checkDatabase } from '../../electron/recovery/check.js';
import { repair } from '../../electron/recovery/repair.js';
import { createCli } from '../support/cli.js';
import { png, readFiles, writeFiles } from '../support/files.js';
import { tempDir } from '../support/temp.js';
import {
  addAll,
  allTexts,
  inspect,
  LIMIT,
  prepare,
  repeatKills,
  sampleTexts,
  withCopy,
  withSoundHost,
} from '../support/torture.js';
import { createKiller } from '../support/victims.js';

const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');

test.for([
  { kind: 'import', notes: 200, pictures: 0, sign: 'socket.json', spanMs: 700 },
  { kind: 'attachment', notes: 20, pictures: 20, sign: 'attachments/incoming', spanMs: 100 },
])(
  'a killed $kind is completed by importing again',
  LIMIT,
  async ({ kind, notes, pictures, sign, spanMs }) => {
    const titles = Array.from({ length: notes }, (_, n) => `Note ${n}`);
    const files = titles.flatMap((title, n) => [
      [
        `Part ${n % 4}/${title}.md`,
        `# ${title}\n\nWords.\n\n${n < pictures ? `![](${n}.png)` : ''}`,
      ],
      ...(n < pictures ? [[`Part ${n % 4}/${n}.png`, png(`${n} `.repeat(100_000))]] : []),
    ]);
    const source = writeFiles(Object.fromEntries(files));
    const { dataDir: template, made: id } = await prepare((host) => host.add('Before\nand whole'));
    const killSoon = createKiller(spanMs);
    await repeatKills(kind, () =>
      withCopy(template, async (dataDir) => {
        const victim = createCli(dataDir).start(['import', source]);
        const isKilled = await killSoon(victim, () => existsSync(join(dataDir, sign)));
        await withSoundHost(dataDir, async (host) => {
          expect(await checkAttachments(dataDir)).toEqual([]);
          const { imported, duplicates } = await host.fileActions.importFiles({ paths: [source] });
          expect(imported + duplicates).toBe(notes);
          expect((await host.titles()).sort()).toEqual(['Before', ...titles].sort());
          expect(host.folders().filter(({ name }) => name.startsWith('Part'))).toHaveLength(4);
          expect(await host.read(id)).toBe('Before\nand whole');
          const stored = pictures ? Object.entries(readFiles(join(dataDir, 'attachments'))) : [];
          expect(stored).toHaveLength(pictures);
          for (const [path, bytes] of stored) expect(basename(path)).toBe(sha256(bytes));
        });
        return isKilled;
      }),
    );
  },
);

test('a killed backup leaves a whole one or none', LIMIT, async () => {
  const texts = sampleTexts(60, 1500);
  const { dataDir } = await prepare((host) => addAll(host, texts));
  const [backups, killSoon] = [join(dataDir, 'backups'), createKiller(30)];
  await repeatKills('backup', async () => {
    rmSync(backups, { recursive: true, force: true });
    const isKilled = await killSoon(createCli(dataDir).start(['doctor']), () =>
      existsSync(backups),
    );
    await inspect(dataDir, async (host) => {
      await host.backups.takeIfDue();
      const [{ path }] = listBackups(host.dataDir);
      expect(readdirSync(join(host.dataDir, 'backups'))).toEqual([basename(path)]);
      const restored = tempDir();
      cpSync(path, join(restored, 'russet.db'));
      expect(await withSoundHost(restored, allTexts)).toEqual(texts);
      rmSync(restored, { recursive: true });
    });
    return isKilled;
  });
});

test('a killed repair is completed by the next, and the damaged file is kept', LIMIT, async () => {
  const texts = sampleTexts(30);
  const { dataDir: template } = await prepare((host) => addAll(host, texts));
  const damaged = readFileSync(join(template, 'russet.db')).fill(0, 0, 200);
  writeFileSync(join(template, 'russet.db'), damaged);
  const killSoon = createKiller(400);
  await repeatKills('repair', () =>
    withCopy(template, async (dataDir) => {
      const keptIn = join(dataDir, 'damaged');
      const isKilled = await killSoon(createCli(dataDir).start(['doctor']), () =>
        existsSync(keptIn),
      );
      if (checkDatabase(dataDir).length > 0) await repair(dataDir);
      expect(await withSoundHost(dataDir, allTexts)).toEqual(texts);
      expect(Object.values(readFiles(keptIn)).some((bytes) => bytes.equals(damaged))).toBe(true);
      return isKilled;
    }),
  );
});

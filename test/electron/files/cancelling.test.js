import { expect, test } from 'vitest';
import { writeFiles } from '../../support/files.js';
import { startHost } from '../../support/host.js';
import { tempDir } from '../../support/temp.js';

/** Enough for more batches than the reader may have waiting. */
const COUNT = 1500;

function writeManyNotes() {
  const files = Array.from({ length: COUNT }, (_, n) => [`Note ${n}.txt`, `Words ${n}`]);
  return writeFiles(Object.fromEntries(files));
}

test('an import that is cancelled as it starts ends, and can be run again', async () => {
  const host = startHost();
  const paths = [writeManyNotes()];
  const importing = host.fileActions.importFiles({ paths, jobId: 'job' });
  await host.fileActions.cancelJob({ jobId: 'job' });

  expect(await importing).toMatchObject({ isCancelled: true, imported: 0 });
  expect(await host.fileActions.importFiles({ paths })).toMatchObject({ imported: COUNT });
});

test('an export that is cancelled as it starts ends', async () => {
  const host = startHost();
  await host.add('Apples');
  const exporting = host.fileActions.exportNotes({ path: tempDir(), jobId: 'job' });
  await host.fileActions.cancelJob({ jobId: 'job' });

  expect(await exporting).toMatchObject({ isCancelled: true, exported: 0 });
});

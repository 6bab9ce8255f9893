import { createHash } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

/** A folder that is removed when the test ends. */
export function tempDir() {
  const path = mkdtempSync(join(tmpdir(), 'russet-test-'));
  onTestFinished(() => rmSync(path, { recursive: true, force: true, maxRetries: 10 }));
  return path;
}

/** Each entry in a folder, with a hash of its content and when it was changed. */
export function fingerprintFolder(path) {
  return readdirSync(path, { recursive: true }).map((name) => {
    const stats = statSync(join(path, name));
    const content = stats.isFile() ? readFileSync(join(path, name)) : '';
    return [name, stats.mtimeMs, createHash('sha256').update(content).digest('hex')];
  });
}

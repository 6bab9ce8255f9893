import { readdirSync, readFileSync } from 'node:fs';
import { svelte } from '@sveltejs/vite-plugin-svelte';
import { defineConfig } from 'vitest/config';

/** These replace a module, or add a browser's globals, which other files must not meet. */
const isolatedFiles = readdirSync('test', { recursive: true, encoding: 'utf8' })
  .filter((path) => path.endsWith('.test.js'))
  .map((path) => `test/${path.replaceAll('\\', '/')}`)
  .filter((path) => /vi\.mock\(|web-host\.js/.test(readFileSync(path, 'utf8')));

const IN_NODE = {
  setupFiles: ['test/support/seed.js', 'test/support/stretch-once.js'],
  // Loading and warming up the host again for each file would add minutes.
  isolate: false,
  restoreMocks: true,
  // The default leaves a core idle, which on two cores is half of them.
  maxWorkers: '100%',
  testTimeout: 60_000,
};

export default defineConfig({
  test: {
    projects: [
      {
        plugins: [svelte({ configFile: false })],
        test: {
          ...IN_NODE,
          name: 'unit',
          include: ['test/**/*.test.js'],
          exclude: ['test/e2e/**', 'test/web/**', 'test/package/**', ...isolatedFiles],
        },
      },
      {
        plugins: [svelte({ configFile: false })],
        test: { ...IN_NODE, name: 'unit-isolated', include: isolatedFiles, isolate: true },
      },
      {
        test: {
          name: 'e2e',
          include: ['test/e2e/**/*.test.js'],
          maxWorkers: process.env.RUSSET_TEST_DISPLAYS?.split(' ').length ?? 1,
          setupFiles: ['test/support/own-display.js'],
          // Loading the host and Playwright again for each file would add a minute.
          isolate: false,
          testTimeout: 90_000,
          hookTimeout: 30_000,
          expect: { poll: { timeout: 10_000, interval: 25 } },
        },
      },
      {
        test: {
          ...IN_NODE,
          // The host's own tests again, on the ports that it has in a browser.
          name: 'web-ports',
          include: [
            'test/shared/host/{attachments,history,late-updates,links,locks-sync,long-notes}.test.js',
            'test/shared/host/{modes,notes,notices,search,smart-folders,undo-histories}.test.js',
            'test/shared/sync/{attachments,crossings,devices,lost-device,parts,sharing,view-only}.test.js',
          ],
          env: { RUSSET_TEST_PORTS: 'web' },
        },
      },
      {
        test: {
          name: 'web',
          include: ['test/web/**/*.test.js'],
          maxWorkers: '100%',
          isolate: false,
          testTimeout: 120_000,
          expect: { poll: { timeout: 15_000, interval: 25 } },
        },
      },
      {
        test: {
          name: 'package',
          include: ['test/package/**/*.test.js'],
          // Each packs the one build in out/.
          fileParallelism: false,
          testTimeout: 300_000,
          hookTimeout: 300_000,
          expect: { poll: { timeout: 20_000, interval: 50 } },
        },
      },
    ],
  },
});

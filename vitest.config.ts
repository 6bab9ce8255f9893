import { svelte } from '@sveltejs/vite-plugin-svelte';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    projects: [
      {
        plugins: [svelte({ configFile: false })],
        test: {
          name: 'unit',
          include: ['test/**/*.test.js'],
          exclude: ['test/e2e/**', 'test/web/**', 'test/package/**'],
          setupFiles: ['test/support/seed.js'],
          // The default leaves a core idle, which on two cores is half of them.
          maxWorkers: '100%',
          testTimeout: 60_000,
        },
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
          // The host's own tests again, on the ports that it has in a browser.
          name: 'web-ports',
          include: [
            'test/shared/host/{attachments,history,late-updates,links,locks-sync,long-notes}.test.js',
            'test/shared/host/{modes,notes,notices,search,smart-folders,undo-histories}.test.js',
            'test/shared/sync/{attachments,crossings,devices,lost-device,parts,sharing,view-only}.test.js',
          ],
          env: { RUSSET_TEST_PORTS: 'web' },
          setupFiles: ['test/support/seed.js'],
          maxWorkers: '100%',
          testTimeout: 60_000,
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

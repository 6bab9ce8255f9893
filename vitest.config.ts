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
          // The windows share one display, and so one keyboard focus and one clipboard.
          fileParallelism: false,
          // Loading the host and Playwright again for each file would add a minute.
          isolate: false,
          testTimeout: 90_000,
          hookTimeout: 30_000,
          expect: { poll: { timeout: 10_000, interval: 25 } },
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

import { defineConfig } from 'vitest/config';

// Apart from the main configuration, so that `npm test` never rewrites the manual's pictures.
export default defineConfig({
  test: { include: ['test/screenshots/scenes.js'], testTimeout: 300_000, hookTimeout: 60_000 },
});

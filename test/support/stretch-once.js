// A test gives its password many times, and each run of Argon2id takes a good part of a second.
// So the real function runs once for each input, at its real costs, and the result is kept.
import { vi } from 'vitest';

vi.mock('hash-wasm', async (importOriginal) => {
  const original = await importOriginal();
  const results = new Map();
  return {
    ...original,
    async argon2id(options) {
      const input = JSON.stringify(options);
      if (!results.has(input)) results.set(input, await original.argon2id(options));
      return results.get(input).slice();
    },
  };
});

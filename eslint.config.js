import js from '@eslint/js';
import svelte from 'eslint-plugin-svelte';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';
import { boundaries } from './scripts/lint/boundaries.js';
import { plainCodeRules } from './scripts/lint/plain-code.js';
import { yjsInternals } from './scripts/lint/yjs-internals.js';

export default defineConfig(
  { ignores: ['out/', 'dist/', 'test-results/', '.dev-data/'] },
  js.configs.recommended,
  ts.configs.strict,
  svelte.configs.recommended,
  {
    rules: { '@typescript-eslint/consistent-type-definitions': ['error', 'type'], eqeqeq: 'error' },
  },
  {
    files: ['**/*.svelte', '**/*.svelte.ts'],
    languageOptions: { globals: globals.browser, parserOptions: { parser: ts.parser } },
  },
  { files: ['**/*.js', '**/*.cjs', '**/*.mjs'], languageOptions: { globals: globals.node } },
  {
    files: ['test/e2e/**', 'test/web/**', 'test/bench/**', 'test/support/**'],
    languageOptions: { globals: globals.browser },
  },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  // It cannot tell a collection that is replaced whole from one that is changed in place.
  { rules: { 'svelte/prefer-svelte-reactivity': 'off' } },
  // It mistakes a generic's `void`, as in `createSignal<void>`, for a misuse.
  { rules: { '@typescript-eslint/no-invalid-void-type': 'off' } },

  { ignores: ['test/**'], rules: plainCodeRules },
  boundaries,
  yjsInternals,
);

import js from '@eslint/js';
import svelte from 'eslint-plugin-svelte';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

const NODE = { regex: '^node:', message: 'This code does not run on Node.' };
const ELECTRON = {
  regex: '^electron$',
  message: 'Only main.ts, preload.ts and shell/ import Electron.',
};
const folders = (...names) => ({
  regex: `^\\.\\.?/(.*/)?(${names.join('|')})/`,
  message: 'That folder is on the other side of a boundary; see docs/architecture.md.',
});
const SCHEMAS = {
  regex: '^arktype$|/shared/(ipc|notes/(workspace|list|preferences|sync|spaces|.*actions))\\.js$',
  allowTypeImports: true,
  message: 'The renderer takes only types from here, which keeps arktype out of its bundle.',
};
const boundary = (files, patterns) => ({
  files,
  rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
});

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
    files: ['test/e2e/**', 'test/bench/**', 'test/support/**'],
    languageOptions: { globals: globals.browser },
  },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  // It cannot tell a collection that is replaced whole from one that is changed in place.
  { rules: { 'svelte/prefer-svelte-reactivity': 'off' } },
  // It mistakes a generic's `void`, as in `createSignal<void>`, for a misuse.
  { rules: { '@typescript-eslint/no-invalid-void-type': 'off' } },

  boundary(['shared/**'], [NODE, ELECTRON, folders('electron', 'renderer', 'relay', 'node')]),
  boundary(
    ['shared/workspace/**'],
    [NODE, ELECTRON, folders('electron', 'renderer', 'relay', 'notes', 'richtext')],
  ),
  // These still use Node directly.
  boundary(['shared/host/**', 'shared/workspace/{storage,sync}/**'], [ELECTRON]),
  boundary(['relay/**', 'node/**'], [ELECTRON, folders('electron', 'renderer')]),
  boundary(['electron/**'], [ELECTRON, folders('renderer', 'shell')]),
  boundary(['electron/main.ts', 'electron/preload.ts', 'electron/shell/**'], [folders('renderer')]),
  boundary(['renderer/**'], [NODE, ELECTRON, SCHEMAS, folders('electron', 'relay', 'node')]),
);

// The directions in which imports may run. docs/architecture.md draws them.

const NODE = { regex: '^node:', message: 'This code does not run on Node.' };
const ELECTRON = {
  regex: '^electron$',
  message: 'Only main.ts, preload.ts and shell/ import Electron.',
};
const PROVIDER = {
  regex: '^(y-websocket|ws)$',
  message: 'Sockets come through the port in shared/workspace/ports/socket.ts.',
};
const SCHEMAS = {
  regex: '^arktype$|/shared/(ipc|notes/(workspace|list|preferences|sync|spaces|.*actions))\\.js$',
  allowTypeImports: true,
  message: 'The renderer takes only types from here, which keeps arktype out of its bundle.',
};

/** @param {string[]} names */
function folders(...names) {
  return {
    regex: `^\\.\\.?/(.*/)?(${names.join('|')})/`,
    message: 'Imports do not run that way; see docs/architecture.md.',
  };
}

/**
 * Where two of these match a file, the later one counts.
 * @param {string[]} files
 * @param {object[]} patterns
 * @returns {import('eslint').Linter.Config}
 */
function forbid(files, patterns) {
  return { files, rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] } };
}

const PORTABLE = [
  NODE,
  ELECTRON,
  PROVIDER,
  folders('electron', 'renderer', 'relay', 'node', 'web'),
];

export const boundaries = [
  forbid(['shared/host/**'], PORTABLE),
  forbid(['shared/*.ts', 'shared/notes/**'], [...PORTABLE, folders('host')]),
  forbid(['shared/richtext/**'], [...PORTABLE, folders('host', 'notes')]),
  forbid(['shared/workspace/**'], [...PORTABLE, folders('host', 'notes', 'richtext')]),
  forbid(['shared/workspace/sync/reconnecting-socket.ts'], [NODE, ELECTRON]),
  forbid(['node/**'], [ELECTRON, folders('electron', 'renderer', 'relay', 'web')]),
  forbid(['web/**'], [NODE, ELECTRON, PROVIDER, folders('electron', 'renderer', 'relay', 'node')]),
  forbid(
    ['web/page/**'],
    [NODE, ELECTRON, PROVIDER, SCHEMAS, folders('electron', 'relay', 'node')],
  ),
  forbid(
    ['relay/**'],
    [ELECTRON, folders('electron', 'renderer', 'web', 'host', 'notes', 'richtext')],
  ),
  forbid(['electron/**'], [ELECTRON, PROVIDER, folders('renderer', 'web', 'shell')]),
  forbid(
    ['electron/main.ts', 'electron/preload.ts', 'electron/shell/**'],
    [folders('renderer', 'web')],
  ),
  forbid(
    ['renderer/**'],
    [
      NODE,
      ELECTRON,
      PROVIDER,
      SCHEMAS,
      folders('electron', 'relay', 'node', 'web', 'shared/host', 'workspace/storage'),
    ],
  ),
];

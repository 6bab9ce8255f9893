import { type } from 'arktype';
import { defineAction } from '../../../shared/workspace/index.js';
import type { Mirror } from './service.js';

type Context = { mirror: Mirror };

export const mirrorActions = {
  getMirrorStatus: defineAction({
    description: 'Returns the Markdown mirror’s folder, state and warnings.',
    kind: 'query',
    input: type({}),
    run: ({ mirror }: Context) => mirror.status(),
  }),

  setMirrorFolder: defineAction({
    description:
      'Keeps the folder at an absolute path in step with the notes from now on, or stops for `null`.',
    kind: 'mutation',
    input: type({ path: 'string | null' }),
    run: ({ mirror }: Context, { path }) => mirror.setFolder(path),
  }),

  syncMirror: defineAction({
    description:
      'Brings the notes and the Markdown folder at an absolute path into step, once. If most files are gone it pauses, unless `missing` says to restore them or to trash their notes. Returns a report.',
    kind: 'mutation',
    input: type({ path: 'string', 'missing?': "'restore' | 'trash'" }),
    run: ({ mirror }: Context, { path, missing }) => mirror.syncOnce(path, missing),
  }),
};

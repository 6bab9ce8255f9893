import { type } from 'arktype';
import { defineAction } from '../workspace/index.js';
import type { Library } from './library.js';

export const noticeActions = {
  listNotices: defineAction({
    description: 'Returns the notices that nobody has dismissed on this device, newest first.',
    kind: 'query',
    input: type({}),
    run: (library: Library) => library.notices.list(),
  }),

  dismissNotices: defineAction({
    description: 'Takes notices away, once the person has seen them.',
    kind: 'mutation',
    input: type({ ids: 'number.integer[]' }),
    run: (library: Library, { ids }) => library.notices.dismiss(ids),
  }),
};

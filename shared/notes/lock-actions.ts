import { type } from 'arktype';
import { defineAction } from '../workspace/index.js';
import { Format, loadReader } from './body-actions.js';
import type { Library } from './library.js';
import { MAX_PASSWORD_LENGTH } from './limits.js';
import { PERSONAL_SPACE } from './space-ids.js';
import { NoteId } from './workspace.js';

export const Password = type.string.atMostLength(MAX_PASSWORD_LENGTH);

/** A window needs no password while its locked notes are open. */
const NoteAndPassword = type({ id: NoteId, 'password?': Password });

export const lockActions = {
  hasLockPassword: defineAction({
    description: 'Returns whether a password for locked notes has been set.',
    kind: 'query',
    input: type({}),
    run: (library: Library) => library.space(PERSONAL_SPACE).tables.passwordKeys.count() > 0,
  }),

  lockNote: defineAction({
    description: 'Encrypts a personal note under the password. The first lock sets the password.',
    kind: 'mutation',
    input: NoteAndPassword,
    async run(library: Library, { id, password }) {
      const locks = await library.locks();
      await locks.lock(id, password);
    },
  }),

  removeLock: defineAction({
    description: 'Makes a locked note an ordinary one again.',
    kind: 'mutation',
    input: NoteAndPassword,
    async run(library: Library, { id, password }) {
      const locks = await library.locks();
      await locks.remove(id, password);
    },
  }),

  readLockedNote: defineAction({
    description: 'Returns a locked note’s body as Markdown or plain text. It stays locked.',
    kind: 'query',
    input: type({ id: NoteId, password: Password, 'format?': Format }),
    async run(library: Library, { id, password, format }) {
      const read = await loadReader(format);
      const locks = await library.locks();
      return read(await locks.read(id, password));
    },
  }),

  changeLockPassword: defineAction({
    description: 'Changes the password of all locked notes.',
    kind: 'mutation',
    input: type({ current: Password, next: Password }),
    async run(library: Library, { current, next }) {
      const locks = await library.locks();
      await locks.changePassword(current, next);
    },
  }),
};

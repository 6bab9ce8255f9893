import { type } from 'arktype';
import { defineAction } from '../workspace/index.js';
import { withBody } from './body-actions.js';
import type { Library } from './library.js';
import type { NoteSummary } from './list.js';
import { PERSONAL_SPACE } from './space-ids.js';
import { NoteId } from './workspace.js';

export type EmbeddedNote =
  | { state: 'missing' }
  | { state: 'locked' | 'no-section'; id: NoteId; title: string }
  /** `doc` is a ProseMirror document, as JSON. `isCut` if it is only the start of a long one. */
  | { state: 'shown'; id: NoteId; title: string; doc: unknown; isCut: boolean };

const EmbedQuery = type({
  fromId: NoteId,
  title: 'string',
  section: 'string',
  'pinnedId?': NoteId,
});

/**
 * A shared note embeds only what is in its own share. So everyone sees the same, and nothing that a
 * guest types can put a private note on the owner's screen, or in what they print.
 */
function findEmbedded(library: Library, { fromId, title, pinnedId }: typeof EmbedQuery.infer) {
  const index = library.index();
  const from = index.note(fromId);
  if (!from || title === '') return from ?? undefined;
  const isBeside = ({ spaceId }: NoteSummary) => spaceId === from.spaceId;
  const titled = index.titled(title).sort((a, b) => Number(isBeside(b)) - Number(isBeside(a)));
  const pinned = pinnedId && index.note(pinnedId);
  return (pinned ? [pinned, ...titled] : titled).find(
    (note) => note.deletedAt === null && (isBeside(note) || from.spaceId === PERSONAL_SPACE),
  );
}

export const embedActions = {
  readEmbed: defineAction({
    description:
      'Returns what an embed in one note shows of another: all of it, a section or a block.',
    kind: 'query',
    input: EmbedQuery,
    async run(library: Library, query): Promise<EmbeddedNote> {
      const { excerptOf } = await import('../richtext/excerpt.js');
      const note = findEmbedded(library, query);
      if (!note) return { state: 'missing' };
      const { id, title } = note;
      // Even while its password has been given.
      if (library.isLocked(id)) return { state: 'locked', id, title };
      const excerpt = await withBody(library, id, (body) => excerptOf(body, query.section));
      return excerpt
        ? { state: 'shown', id, title, ...excerpt }
        : { state: 'no-section', id, title };
    },
  }),
};

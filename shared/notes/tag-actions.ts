import { type } from 'arktype';
import type { TagEdit } from '../richtext/retag.js';
import { labelToTag } from '../richtext/tags.js';
import { defineAction, type ContentHandle } from '../workspace/index.js';
import { withBody } from './body-actions.js';
import type { Library } from './library.js';
import { isViewOnly } from './spaces.js';
import { NoteId } from './workspace.js';

/** What was changed in one note. It has no edits if the note was left as it is. */
export type NoteTagEdits = { id: NoteId; edits: TagEdit[] };

const Edits = type({ before: 'string', after: 'string' }).array().as<TagEdit[]>();

// It needs the YAML parser, which the app can start without.
const loadRetag = () => import('../richtext/retag.js');

/** A note that has gone, is locked or may only be viewed is left as it is. */
async function editNote(library: Library, id: NoteId, edit: (body: ContentHandle) => TagEdit[]) {
  const space = library.index().note(id) && library.spaceOfNote(id);
  if (!space || library.isLocked(id) || isViewOnly(library, space)) return { id, edits: [] };
  const edits = await withBody(library, id, edit);
  library.indexNow({ space: space.id, doc: id });
  return { id, edits };
}

export const tagActions = {
  changeTag: defineAction({
    description:
      'Renames a tag in a note, with the tags inside it, or with null removes it. Neither name has its #. Returns the edits.',
    kind: 'mutation',
    input: type({ id: NoteId, from: 'string', to: 'string | null' }),
    async run(library: Library, { id, from, to }): Promise<NoteTagEdits> {
      if (to !== null && labelToTag(to) !== to) throw new Error(`“${to}” cannot be a tag.`);
      const { retag } = await loadRetag();
      return editNote(library, id, (body) => retag(body, { from: from.toLowerCase(), to }));
    },
  }),

  revertTagEdits: defineAction({
    description: 'Takes back what changeTag did to a note. Returns the edits that would redo it.',
    kind: 'mutation',
    input: type({ id: NoteId, edits: Edits }),
    async run(library: Library, { id, edits }): Promise<NoteTagEdits> {
      const { revertRetag } = await loadRetag();
      return editNote(library, id, (body) => revertRetag(body, edits));
    },
  }),
};

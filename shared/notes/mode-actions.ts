import { type } from 'arktype';
import { createId, defineAction } from '../workspace/index.js';
import { withBody } from './body-actions.js';
import type { Library } from './library.js';
import { addRow } from './note-actions.js';
import { NoteId } from './workspace.js';
import { refuseLocked, requireEditable, requireEditableNote } from './spaces.js';

const Conversion = type({ id: NoteId, mode: "'richtext' | 'text' | 'sheet'" });

// ProseMirror is large, and the app can start without it.
const loadConversion = () => import('../richtext/conversion.js');
const loadContent = () => import('../richtext/content.js');

export const modeActions = {
  listConversionLosses: defineAction({
    description: 'Returns what a note would lose as rich text, plain text or a sheet.',
    kind: 'query',
    input: Conversion,
    async run(library: Library, { id, mode }) {
      const { lossesOf } = await loadConversion();
      return withBody(library, id, (body) => lossesOf(body, mode));
    },
  }),

  convertNote: defineAction({
    description:
      'Makes a note rich text, plain text or a sheet. Returns the id of a version of its old form, unless it was empty or in that mode already.',
    kind: 'mutation',
    input: Conversion,
    async run(library: Library, { id, mode }) {
      const { convertContent } = await loadConversion();
      requireEditableNote(library, id);
      return withBody(library, id, (body) => {
        if (body.mode === mode) return null;
        const key = { space: library.spaceOfNote(id).id, doc: id };
        const versionId = library.history.take(key, 'conversion');
        convertContent(body, mode);
        return versionId ?? null;
      });
    },
  }),

  listLateEdits: defineAction({
    description:
      'Returns the lines that were written in a note’s old form after it had been converted elsewhere.',
    kind: 'query',
    input: type({ id: NoteId }),
    run: (library: Library, { id }) =>
      withBody(library, id, ({ timeline }) =>
        timeline.stranded.flatMap(({ lateLines }) => lateLines),
      ),
  }),

  settleLateEdits: defineAction({
    description:
      'Appends those lines to the note, copies the old form whole to a new note, or discards them. Returns the ids of any new notes.',
    kind: 'mutation',
    input: type({ id: NoteId, how: "'append' | 'copy' | 'discard'" }),
    async run(library: Library, { id, how }) {
      const [{ appendLines }, { copyEntry }] = await Promise.all([loadConversion(), loadContent()]);
      if (how === 'copy') refuseLocked(library, [id], 'copied');
      else requireEditableNote(library, id);
      requireEditable(library, library.spaceOfNote(id));
      const body = await library.openBody(id);
      const copyIds: NoteId[] = [];
      try {
        for (const entry of body.timeline.stranded) {
          if (how === 'append') appendLines(body, entry.lateLines);
          if (how === 'copy') {
            const copyId = createId<NoteId>();
            addRow(library, copyId, null);
            await withBody(library, copyId, (copy) => copyEntry(entry, copy));
            copyIds.push(copyId);
          }
          body.timeline.settle(entry.id);
        }
      } finally {
        body.close();
      }
      return copyIds;
    },
  }),
};

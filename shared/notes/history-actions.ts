import { type } from 'arktype';
import { diffText } from '../workspace/content/diff/characters.js';
import { createId, defineAction } from '../workspace/index.js';
import { withBody } from './body-actions.js';
import type { Library } from './library.js';
import { addRow } from './note-actions.js';
import type { Changes } from './versions.js';
import { NoteId } from './workspace.js';
import { refuseLocked, requireEditableNote } from './spaces.js';

const OfVersion = type({ id: NoteId, versionId: 'number.integer' });

// ProseMirror is large, and the app can start without it.
const loadContent = () => import('../richtext/content.js');

export function changesBetween(before: string, after: string) {
  const changes: Changes = [];
  let at = 0;
  for (const { index, removed, inserted } of diffText(before, after)) {
    changes.push({ kind: 'kept', text: before.slice(at, index) });
    changes.push({ kind: 'removed', text: before.slice(index, index + removed) });
    changes.push({ kind: 'added', text: inserted });
    at = index + removed;
  }
  changes.push({ kind: 'kept', text: before.slice(at) });
  return changes.filter(({ text }) => text !== '');
}

export const historyActions = {
  listVersions: defineAction({
    description: 'Returns the versions of a note that this device has kept, newest first.',
    kind: 'query',
    input: type({ id: NoteId }),
    run: (library: Library, { id }) => library.history.list(id),
  }),

  readVersion: defineAction({
    description:
      'Returns a version as a ProseMirror document, and how the note’s text has changed since.',
    kind: 'query',
    input: OfVersion,
    async run(library: Library, { id, versionId }) {
      const { contentAsJson, readableText } = await loadContent();
      const version = library.history.read(id, versionId);
      const present = await withBody(library, id, readableText);
      return {
        doc: contentAsJson(version),
        changes: changesBetween(readableText(version), present),
      };
    },
  }),

  restoreVersion: defineAction({
    description:
      'Edits a note back to a version. Returns the id of a version of what that replaced.',
    kind: 'mutation',
    input: OfVersion,
    async run(library: Library, { id, versionId }) {
      const { copyContent } = await loadContent();
      const version = library.history.read(id, versionId);
      const space = requireEditableNote(library, id);
      return withBody(library, id, (body) => {
        const replaced = library.history.take({ space: space.id, doc: id }, 'restore');
        copyContent(version, body);
        return replaced ?? null;
      });
    },
  }),

  copyVersion: defineAction({
    description:
      'Makes a new note from a version, and returns its id. It is in no folder, and so is never shared.',
    kind: 'mutation',
    isAdditive: true,
    input: OfVersion,
    async run(library: Library, { id, versionId }) {
      const { copyContent } = await loadContent();
      refuseLocked(library, [id], 'copied');
      const version = library.history.read(id, versionId);
      const copyId = createId<NoteId>();
      addRow(library, copyId, null);
      await withBody(library, copyId, (body) => copyContent(version, body));
      return copyId;
    },
  }),
};

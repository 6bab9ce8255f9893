import { type } from 'arktype';
import { createId, defineAction, type ContentHandle } from '../workspace/index.js';
import { FileHash } from './attachments.js';
import type { Library } from './library.js';
import { MAX_TEXT_LENGTH } from './limits.js';
import { addRow } from './note-actions.js';
import { FolderId, NoteId } from './workspace.js';
import { requireEditable, requireEditableNote } from './spaces.js';

export const Format = type("'markdown' | 'text'");
const Content = type({ text: type.string.atMostLength(MAX_TEXT_LENGTH), 'format?': Format });

// The parser is large, and the app can start without it.
const loadMarkdown = () => import('../richtext/markdown-body.js');

/**
 * Returns a function that puts the text in a body. Bad input fails here, before anything has
 * changed.
 */
async function prepareEdit({ text, format }: typeof Content.infer, how: 'write' | 'append') {
  if (format === 'markdown') return (await loadMarkdown()).prepareMarkdown(text, how);
  return (body: ContentHandle) => {
    const before = how === 'append' ? body.read() : '';
    body.write(before ? `${before}\n${text}` : text);
  };
}

/** Resolves to a function that gives a body as text in this format. */
export async function loadReader(format: typeof Format.infer | undefined) {
  if (format === 'markdown') return (await loadMarkdown()).readMarkdown;
  return (body: ContentHandle) => body.read();
}

/** Opens a note's body, calls `use`, and closes it again. `use` must not be asynchronous. */
export async function withBody<TResult>(
  library: Library,
  id: NoteId,
  use: (body: ContentHandle) => TResult,
) {
  const body = await library.openBody(id);
  try {
    return use(body);
  } finally {
    body.close();
  }
}

const editAction = (how: 'write' | 'append', description: string) =>
  defineAction({
    description,
    kind: 'mutation',
    isAdditive: how === 'append',
    input: Content.and({ id: NoteId }),
    async run(library: Library, { id, ...content }) {
      const edit = await prepareEdit(content, how);
      requireEditableNote(library, id);
      await withBody(library, id, edit);
    },
  });

export const bodyActions = {
  createNote: defineAction({
    description:
      'Creates a note from Markdown or plain text, in a folder or none, and returns its id. The first line is its title.',
    kind: 'mutation',
    isAdditive: true,
    input: Content.and({ 'folderId?': FolderId.or('null') }),
    async run(library: Library, { folderId = null, ...content }) {
      const write = await prepareEdit(content, 'write');
      const id = createId<NoteId>();
      addRow(library, id, folderId);
      await withBody(library, id, write);
      return id;
    },
  }),

  readNote: defineAction({
    description:
      'Returns a note’s body as Markdown or plain text: as it is now, or as it was in a version.',
    kind: 'query',
    input: type({ id: NoteId, 'format?': Format, 'versionId?': 'number.integer' }),
    async run(library: Library, { id, format, versionId }) {
      const read = await loadReader(format);
      if (versionId !== undefined) return read(library.history.read(id, versionId));
      return withBody(library, id, read);
    },
  }),

  attachFiles: defineAction({
    description: 'Adds pictures or files that are stored already to the end of a note.',
    kind: 'mutation',
    input: type({ id: NoteId, files: type({ hash: FileHash, name: 'string' }).array() }),
    async run(library: Library, { id, files }) {
      const { appendAttachments } = await import('../richtext/attachment-nodes.js');
      requireEditable(library, library.spaceOfNote(id));
      await withBody(library, id, (body) => appendAttachments(body, files));
    },
  }),

  writeNote: editAction(
    'write',
    'Replaces a note’s whole body, with its title, changing only what differs.',
  ),
  appendToNote: editAction('append', 'Adds Markdown or plain text to the end of a note.'),
};

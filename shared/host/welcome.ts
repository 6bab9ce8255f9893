import type { Node } from 'prosemirror-model';
import { schema, type MarkName } from '../richtext/schema.js';
import { withBody } from '../notes/body-actions.js';
import type { Library } from '../notes/library.js';
import { PERSONAL_SPACE } from '../notes/space-ids.js';
import type { NoteId } from '../notes/workspace.js';
import { entryAsDocument } from '../richtext/content.js';
import type { ContentHandle } from '../workspace/index.js';

const TITLE = 'Welcome to Russet';

const marked = (mark: MarkName, text: string) => schema.text(text, [schema.mark(mark)]);
const inline = (parts: (string | Node)[]) =>
  parts.map((part) => (typeof part === 'string' ? schema.text(part) : part));
const paragraph = (...parts: (string | Node)[]) => schema.node('paragraph', null, inline(parts));
const heading = (text: string) => schema.node('paragraph', { level: 2 }, inline([text]));
const task = (checked: boolean, ...parts: (string | Node)[]) =>
  schema.node('list_item', { checked }, paragraph(...parts));
const code = (text: string) => marked('code', text);

export function welcomeNote({ isMac = false } = {}) {
  const modifier = isMac ? '⌘' : 'Ctrl+';
  return schema.node('doc', null, [
    paragraph(TITLE),
    paragraph(
      'A quiet place for your notes. ',
      marked('highlight', 'Every word is saved as you type'),
      ', on this computer, with no account.',
    ),
    heading('Try it'),
    schema.node('list', null, [
      task(true, 'Open Russet'),
      task(false, 'Press ', code(`${modifier}N`), ' for a new note. Its first line is its title.'),
      task(
        false,
        'Start a line with ',
        code('#'),
        ', ',
        code('-'),
        ' or ',
        code('[]'),
        ' for a heading, a list or a checklist.',
      ),
      task(false, 'Make a folder, and drag a note into it.'),
      task(false, 'Drop files from another notes app on the list to import them.'),
      task(false, 'Press ', code(`${modifier}K`), ' to reach any note, folder or command.'),
    ]),
    paragraph('Delete this note whenever you like.'),
  ]);
}

function isUntouched({ timeline }: ContentHandle) {
  const [entry, later] = timeline.entries;
  if (later || entry?.mode !== 'richtext') return false;
  const doc = entryAsDocument(entry);
  return [true, false].some((isMac) => doc.eq(welcomeNote({ isMac })));
}

/** For a device that joins notes that exist already. `theirIds` are the notes that it is joining. */
export async function eraseUntouchedWelcome(library: Library, theirIds: ReadonlySet<NoteId>) {
  for (const { id, spaceId } of library.index().titled(TITLE)) {
    if (spaceId !== PERSONAL_SPACE || theirIds.has(id) || library.history.list(id).length > 0) {
      continue;
    }
    if (!library.isLocked(id) && (await withBody(library, id, isUntouched))) {
      library.erase(library.space(PERSONAL_SPACE), [id]);
    }
  }
}

import type { Node } from 'prosemirror-model';
import { schema, type MarkName } from '../richtext/schema.js';

const MOD = process.platform === 'darwin' ? '⌘' : 'Ctrl+';

const marked = (mark: MarkName, text: string) => schema.text(text, [schema.mark(mark)]);
const inline = (parts: (string | Node)[]) =>
  parts.map((part) => (typeof part === 'string' ? schema.text(part) : part));
const paragraph = (...parts: (string | Node)[]) => schema.node('paragraph', null, inline(parts));
const heading = (text: string) => schema.node('paragraph', { level: 2 }, inline([text]));
const task = (checked: boolean, ...parts: (string | Node)[]) =>
  schema.node('list_item', { checked }, paragraph(...parts));
const code = (text: string) => marked('code', text);

export const welcomeNote = () =>
  schema.node('doc', null, [
    paragraph('Welcome to Russet'),
    paragraph(
      'A quiet place for your notes. ',
      marked('highlight', 'Every word is saved as you type'),
      ', on this computer, with no account.',
    ),
    heading('Try it'),
    schema.node('list', null, [
      task(true, 'Open Russet'),
      task(false, 'Press ', code(`${MOD}N`), ' for a new note. Its first line is its title.'),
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
      task(false, 'Press ', code(`${MOD}K`), ' to reach any note, folder or command.'),
    ]),
    paragraph('Delete this note whenever you like.'),
  ]);

// An embed is the text `![[Title]]`. Where its note is known, a word in its `spelling` mark *pins* that
// title to the note's id, so that the embed outlasts a change of title. Markdown does not hold the pin.
import { ID_PATTERN } from '../workspace/id.js';

const PIN = /(?:^| )embed:([^\s:]+):(\S*)/;

const withoutSpaces = (title: string) => title.replace(/\s/g, '_');

export const pinOf = (noteId: string, title: string) => `embed:${noteId}:${withoutSpaces(title)}`;

/**
 * The note that a `spelling` mark's words pin, if they do.
 * @param title if it is given, a pin of another title does not count, as the embed has been edited since
 */
export function pinnedNoteId(words: unknown, title?: string) {
  const [, noteId = '', pinned] = PIN.exec(String(words)) ?? [];
  const isForTitle = title === undefined || pinned === withoutSpaces(title);
  return isForTitle && ID_PATTERN.test(noteId) ? noteId : undefined;
}

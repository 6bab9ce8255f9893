// An Evernote link names its note by a guid, but most exports leave out the notes' guids. So a link
// is also matched by its text, which is usually the note's title.
import type { NoteId } from '../../../../../shared/notes/workspace.js';

const NOTE_LINK =
  /^(?:evernote:\/+view\/|https?:\/\/(?:[\w-]+\.)*(?:evernote|yinxiang)\.com\/(?:shard\/\w+\/(?:nl|sh)\/|note\/|l\/|.*[#?&]n=))/i;
const GUID = /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/gi;

export const isNoteLink = (url: string) => NOTE_LINK.test(url);

export type LinkedNote = { id: NoteId; title: string; guid: string; file: string };

const keyOf = (title: string) => title.normalize().toLowerCase();

/** The notes that links may lead to. */
export function createCatalogue() {
  const byGuid = new Map<string, LinkedNote>();
  const byTitle = new Map<string, LinkedNote[]>();
  return {
    add(note: LinkedNote) {
      if (note.guid) byGuid.set(note.guid, note);
      const alike = byTitle.get(keyOf(note.title));
      if (alike) alike.push(note);
      else if (note.title) byTitle.set(keyOf(note.title), [note]);
    },
    /**
     * Finds a link's note by its guid, or else by its title. If several notes have that title, a
     * note is found only if it is the only one of them in the same file as the link.
     */
    find(url: string, words: string, file: string) {
      const guids = url.match(GUID) ?? [];
      for (const guid of guids) {
        const note = byGuid.get(guid.toLowerCase());
        if (note) return note;
      }
      const all = byTitle.get(keyOf(words)) ?? [];
      const near = all.length > 1 ? all.filter((note) => note.file === file) : all;
      // No guid matched above. So if the link and this note both have a guid, the link is to a
      // different note.
      const hasOtherGuid = guids.length > 0 && near[0]?.guid;
      return near.length === 1 && !hasOtherGuid ? near[0] : undefined;
    },
  };
}

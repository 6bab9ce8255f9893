// A link names its note by a guid, which most exports leave out. Its words are usually the title.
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
    /** A title that several notes have leads to the only one in the link's own file, or nowhere. */
    find(url: string, words: string, file: string) {
      const guids = url.match(GUID) ?? [];
      for (const guid of guids) {
        const note = byGuid.get(guid.toLowerCase());
        if (note) return note;
      }
      const all = byTitle.get(keyOf(words)) ?? [];
      const near = all.length > 1 ? all.filter((note) => note.file === file) : all;
      const isAnother = guids.length > 0 && near[0]?.guid;
      return near.length === 1 && !isAnother ? near[0] : undefined;
    },
  };
}

// Where the files' references have led so far. It is never pruned, so a path in it may have gone since.
import type { NoteId } from '../../../shared/notes/workspace.js';
import { nameKey } from '../note-file/layout.js';
import type { Base, LinkedFile } from './base.js';

export type KnownTargets = {
  remember: (base: Pick<Base, 'links' | 'isGenerated'>) => void;
  /** Where files have found an attachment. */
  placesOf: (hash: string) => LinkedFile[];
  /** The paths at which files have found attachments of this name. */
  placesNamed: (name: string) => string[];
  /** The name, without its extension, by which someone's own file has linked to a note's file. */
  linkedNameOf: (id: NoteId) => string | undefined;
};

export function createKnownTargets(): KnownTargets {
  /** For each attachment's hash, its links by their paths. */
  const places = new Map<string, Map<string | undefined, LinkedFile>>();
  const placesByName = new Map<string, Set<string>>();
  const linkedNames = new Map<NoteId, string>();

  function rememberFile(file: LinkedFile) {
    const known = places.get(file.hash) ?? new Map<string | undefined, LinkedFile>();
    places.set(file.hash, known.set(file.path, file));
    const alike = placesByName.get(nameKey(file.name)) ?? new Set();
    if (file.path) placesByName.set(nameKey(file.name), alike.add(file.path));
  }

  return {
    remember({ links, isGenerated }) {
      for (const link of Object.values(links)) {
        if ('hash' in link) rememberFile(link);
        else if (!isGenerated && !link.name.includes('/')) linkedNames.set(link.id, link.name);
      }
    },
    placesOf: (hash) => [...(places.get(hash)?.values() ?? [])],
    placesNamed: (name) => [...(placesByName.get(nameKey(name)) ?? [])],
    linkedNameOf: (id) => linkedNames.get(id),
  };
}

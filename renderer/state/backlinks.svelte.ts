import type { Backlinks } from '../../shared/notes/links.js';
import type { NoteId } from '../../shared/notes/workspace.js';
import type { HostClient } from '../host/client.js';

type BacklinksQuery = { id: NoteId; limit: number };

/** The notes that link to the open one. */
export function createBacklinksState(host: HostClient) {
  let found = $state.raw<Backlinks & { id: NoteId }>();
  let query: BacklinksQuery | null = null;

  /** Takes the host's answer to a query, unless another has replaced that query. */
  function update(answered: BacklinksQuery | null, backlinks: Backlinks | null) {
    if (answered && backlinks && answered === query) found = { ...backlinks, id: answered.id };
  }

  return {
    /** They may still be those of the note that was open before. */
    get found() {
      return found;
    },
    get query() {
      return query;
    },
    update,
    /** Loads a note's backlinks. They are kept current until the returned function is called. */
    follow(next: BacklinksQuery) {
      query = next;
      void host.request('listBacklinks', next).then((backlinks) => update(next, backlinks));
      return () => {
        if (query === next) query = null;
      };
    },
  };
}

export type BacklinksState = ReturnType<typeof createBacklinksState>;

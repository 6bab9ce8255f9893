import * as Y from 'yjs';
import { writeProperties } from '../../../shared/notes/properties.js';
import { isKnownContent } from '../../../shared/richtext/compatibility.js';
import { propertiesOf } from '../../../shared/richtext/front-matter.js';
import { createContentHandle } from '../../../shared/workspace/index.js';
import { applyAll, emptyDoc } from '../../store/yjs.js';
import { writeContent, type NoteContent } from '../note-file/content.js';
import { hashOf } from './disk.js';
import { patchDocument, patchText, type Meanwhile } from './merge-blocks.js';

export const fingerprintOf = (content: NoteContent) => hashOf(JSON.stringify(content));

const isTitleApart = (content: NoteContent) =>
  content.mode === 'richtext' && content.isTitleApart === true;

function compare(fork: Y.Doc, { store }: Y.Doc): Meanwhile {
  const nameOf = ({ client, clock }: Y.ID) => `${client} ${clock}`;
  const typedIn = new Set<string>();
  for (const [client, structs] of store.clients) {
    const seen = Y.getState(fork.store, client);
    if (seen >= Y.getState(store, client)) continue;
    for (const struct of structs.slice(Y.findIndexSS(structs, seen))) {
      if (!(struct instanceof Y.Item) || struct.deleted || !struct.countable || struct.parentSub)
        continue;
      const parentOf = ({ parent }: Y.Item) => (parent as Y.AbstractType<unknown>)._item;
      for (let item = parentOf(struct); item; item = parentOf(item)) typedIn.add(nameOf(item.id));
    }
  }
  return {
    isTypedIn: ({ _item: item }) => item !== null && typedIn.has(nameOf(item.id)),
    isDeleted: ({ _item: item }) =>
      item !== null &&
      item.id.clock < Y.getState(store, item.id.client) &&
      Y.getItem(store, item.id).deleted,
  };
}

/**
 * Makes a file's change in a fork of the note as it was, in `state`, when the file said `before`.
 * Returns the fork, and the update that merges it into `live` if it changed.
 */
export function forkAndEdit(
  state: Uint8Array,
  before: NoteContent,
  after: NoteContent,
  live: Y.Doc,
) {
  const fork = createContentHandle(applyAll(emptyDoc('note'), [state], null));
  if (fingerprintOf(before) === fingerprintOf(after)) return { fork };
  const { current } = fork.timeline;
  if (!current || (current.mode === 'richtext' && !isKnownContent(current.fragment)))
    throw new Error('Its note is from a newer version. Update Russet to take in this edit.');

  const meanwhile = compare(fork.ydoc, live);
  const isAhead = [...fork.ydoc.store.clients.keys()].some(
    (client) => Y.getState(fork.ydoc.store, client) > Y.getState(live.store, client),
  );
  const updates: Uint8Array[] = [];
  fork.ydoc.on('update', (update: Uint8Array) => updates.push(update));
  fork.batch(() => {
    if (current.mode === 'richtext' && before.mode === 'richtext' && after.mode === 'richtext')
      patchDocument(current.fragment, before.doc, after.doc, meanwhile);
    else if (current.mode === 'text' && after.mode === 'text') patchText(current.text, after.text);
    else writeContent(fork, after);
    if (before.yaml !== after.yaml) writeProperties(fork, propertiesOf(after.yaml ?? ''));
    if (isTitleApart(before) !== isTitleApart(after))
      writeProperties(fork, { isTitleApart: isTitleApart(after) });
  });
  if (updates.length === 0) return { fork };
  const update = isAhead
    ? Y.encodeStateAsUpdate(fork.ydoc, Y.encodeStateVector(live))
    : Y.mergeUpdates(updates);
  return { fork, update };
}

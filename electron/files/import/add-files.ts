// Gives a note the attachments that were missing when its page was first imported.
import { Fragment, type Node } from 'prosemirror-model';
import * as Y from 'yjs';
import { isViewOnly } from '../../../shared/notes/spaces.js';
import type { NoteId } from '../../../shared/notes/workspace.js';
import { isKnownContent } from '../../../shared/richtext/compatibility.js';
import { tryDecodeUri } from '../../../shared/richtext/html/links.js';
import { isAttachment } from '../../../shared/richtext/references.js';
import { schema } from '../../../shared/richtext/schema.js';
import { createContentHandle } from '../../../shared/workspace/index.js';
import type { HostServices } from '../host-services.js';
import { bodyOf, readContent, writeContent } from '../note-file/content.js';
import { nameKey } from '../note-file/layout.js';
import { replaceText } from '../note-file/replace-text.js';

/** What Markdown's reader leaves of a picture that is missing. The groups hold its path. */
const PLACEHOLDER =
  /!\[\[([^[\]\n]+)\]\]|!\[[^[\]\n]*\]\(((?:[^()\n]|\([^()\n]*\))+)\)|<img\s([^<>\n]+)>/gi;

export function canAddFilesTo({ library, storage }: HostServices, id: NoteId) {
  const space = library.spaceOfNote(id);
  const isLive = space.tables.notes.get(id)?.deletedAt === null;
  if (!isLive || library.isLocked(id) || isViewOnly(library, space)) return false;
  const { current } = createContentHandle(storage.log.view({ space: space.id, doc: id })).timeline;
  return current?.mode === 'richtext' && isKnownContent(current.fragment);
}

/** Each attachment, with the text of its top-level block, or else of the nearest above that has any. */
function attachmentsIn(doc: Node) {
  const found: { node: Node; textAbove: string }[] = [];
  let textAbove = '';
  for (const block of doc.children) {
    if (block.textContent.trim()) textAbove = block.textContent;
    block.descendants((node) => {
      if (isAttachment(node)) found.push({ node, textAbove });
    });
  }
  return found;
}

function endsPathIn(written: string, name: string) {
  const separated = `/${nameKey(tryDecodeUri(written))}`.replace(/[\\<"'=]/g, '/');
  return separated.includes(`/${nameKey(name)}`);
}

const squeeze = (text: string) => text.replace(/\s+/g, '');

/**
 * The edited note with the attachments that only `incoming` has. Each replaces its placeholder, or
 * else follows the text that it follows in `incoming`, or else goes at the end.
 */
function withAttachmentsOf(incoming: Node, edited: Node) {
  const held = new Set(attachmentsIn(edited).map(({ node }) => node.attrs.hash as string));
  const missing = attachmentsIn(incoming).filter(
    ({ node }) => !held.has(node.attrs.hash as string),
  );
  const doc = replaceText(edited, PLACEHOLDER, ([, ...groups]) => {
    const written = groups.join('');
    const at = missing.findIndex(({ node }) => endsPathIn(written, node.attrs.name as string));
    return at < 0 ? undefined : missing.splice(at, 1)[0]?.node;
  });

  const texts = doc.children.map(({ textContent }) => squeeze(textContent));
  const groups = doc.children.map((block) => [block]);
  for (const { node, textAbove } of missing) {
    const above = textAbove ? texts.indexOf(squeeze(textAbove)) : -1;
    groups.at(above)?.push(schema.node('paragraph', null, node));
  }
  return doc.copy(Fragment.fromArray(groups.flat()));
}

/**
 * Returns whether the note changed. It must be one that `canAddFilesTo`.
 * @param update the page as it reads now, as a new note's body
 * @param snapshot the note's state when it was imported. If it still has that, it is replaced whole.
 */
export function addFiles(
  { library, storage }: HostServices,
  id: NoteId,
  update: Uint8Array,
  snapshot: Uint8Array | null,
) {
  const key = { space: library.spaceOfNote(id).id, doc: id };
  const live = storage.log.view(key);
  const fork = bodyOf(Y.encodeStateAsUpdate(live));
  const current = readContent(fork);
  const incoming = readContent(bodyOf(update));
  if (current.mode !== 'richtext' || incoming.mode !== 'richtext') return false;
  const isUnedited = snapshot && Y.equalSnapshots(Y.decodeSnapshot(snapshot), Y.snapshot(live));
  const doc = isUnedited ? incoming.doc : withAttachmentsOf(incoming.doc, current.doc);
  if (doc.eq(current.doc)) return false;

  writeContent(fork, isUnedited ? incoming : { ...current, doc });
  library.history.take(key, 'overwrite');
  storage.log.append(key, Y.encodeStateAsUpdate(fork.ydoc, Y.encodeStateVector(live)));
  return true;
}

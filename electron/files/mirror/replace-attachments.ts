// A picture that is replaced on the disk is swapped in the note as it is now. Merging it like an edit of
// the file would undo what was done to the picture in the note meanwhile.
import * as Y from 'yjs';
import type { DocKey } from '../../../shared/workspace/storage/doc-key.js';
import type { UpdateLog } from '../../../shared/workspace/storage/log-types.js';
import { bodyOf } from '../note-file/content.js';
import type { LinkedFile, Links } from './base.js';

/** `reference` is its key in `Links`. */
type Replacement = { reference: string; old: LinkedFile; now: LinkedFile };

const isSameFile = (link: Partial<LinkedFile>, { hash, name }: LinkedFile) =>
  link.hash === hash && link.name === name;

/** An attachment that the file also shows unchanged is left out: its hash cannot tell the two apart. */
function findReplacements(before: Links, after: Links): Replacement[] {
  const kept = Object.values(after);
  return Object.entries(after).flatMap(([reference, now]) => {
    const old = before[reference];
    if (!old || !('hash' in old) || !('hash' in now) || old.name !== now.name) return [];
    return kept.some((link) => isSameFile(link, old)) ? [] : { reference, old, now };
  });
}

/**
 * Puts a copy with the new hash in the element's place. Changing the attribute would not do: devices find
 * attachments in updates by the attribute's name, which Yjs writes only when it is first set.
 */
function swap(element: Y.XmlElement, hash: string) {
  const parent = element.parent as Y.XmlElement;
  const copy = new Y.XmlElement(element.nodeName);
  for (const [name, value] of Object.entries({ ...element.getAttributes(), hash })) {
    copy.setAttribute(name, value);
  }
  const index = parent.toArray().indexOf(element);
  parent.insert(index, [copy]);
  parent.delete(index + 1);
}

/**
 * Gives a note the attachments that differ between its file's old links and its new ones. Returns the old
 * links with those changes, or `undefined` if there are none.
 */
export function replaceAttachments(log: UpdateLog, key: DocKey, before: Links, after: Links) {
  const replacements = findReplacements(before, after);
  if (replacements.length === 0) return undefined;
  const { ydoc: copy, timeline } = bodyOf(Y.encodeStateAsUpdate(log.view(key)));
  const { current } = timeline;
  if (current?.mode !== 'richtext') return undefined;

  const elements = [...current.fragment.createTreeWalker((each) => each instanceof Y.XmlElement)];
  copy.on('update', (update: Uint8Array) => log.append(key, update));
  copy.transact(() => {
    for (const element of elements as Y.XmlElement[]) {
      const found = replacements.find(({ old }) => isSameFile(element.getAttributes(), old));
      if (found) swap(element, found.now.hash);
    }
  });
  const changed = replacements.map(({ reference, now }) => [reference, now] as const);
  return { ...before, ...Object.fromEntries(changed) };
}

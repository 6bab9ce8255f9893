// A picture that is replaced on the disk is still the same picture in the note, so only its hash changes.
// Deleting it and inserting another would undo what was done to it in the note meanwhile.
import * as Y from 'yjs';
import { createContentHandle } from '../../../shared/workspace/index.js';
import type { DocKey } from '../../../shared/workspace/storage/doc-key.js';
import type { UpdateLog } from '../../../shared/workspace/storage/log-types.js';
import { applyAll, emptyDoc } from '../../../shared/workspace/yjs/updates.js';
import type { Base, LinkedFile, Links } from './base.js';

/** `key` is that of the reference, in `Links`. */
type Replacement = { key: string; old: LinkedFile; now: LinkedFile };

const isSameFile = (link: Partial<LinkedFile>, { hash, name }: LinkedFile) =>
  link.hash === hash && link.name === name;

/** An attachment that the file still shows by another reference is left out, as only its place tells. */
function findReplacements(before: Links, after: Links): Replacement[] {
  const kept = Object.values(after);
  return Object.entries(after).flatMap(([key, now]) => {
    const old = before[key];
    if (!old || !('hash' in old) || !('hash' in now) || old.name !== now.name) return [];
    return kept.some((link) => isSameFile(link, old)) ? [] : { key, old, now };
  });
}

/** The update that makes the replacements in a note, if it has any of the old attachments. */
function updateFor(state: Uint8Array, replacements: readonly Replacement[]) {
  const body = createContentHandle(applyAll(emptyDoc('note'), [state], null));
  const { current } = body.timeline;
  if (current?.mode !== 'richtext') return undefined;
  let update: Uint8Array | undefined;
  body.ydoc.on('update', (made: Uint8Array) => {
    update = made;
  });
  body.batch(() => {
    for (const node of current.fragment.createTreeWalker((each) => each instanceof Y.XmlElement)) {
      const element = node as Y.XmlElement;
      const found = replacements.find(({ old }) => isSameFile(element.getAttributes(), old));
      if (found) element.setAttribute('hash', found.now.hash);
    }
  });
  return update;
}

/**
 * Gives the note the attachments that have changed since its file's base. Returns the base as it would
 * be had it had them, or `undefined` if there are none. Doing it again does no harm.
 */
export function replaceAttachments(log: UpdateLog, key: DocKey, base: Base, links: Links) {
  const replacements = findReplacements(base.links, links);
  const inBase = replacements.length > 0 && updateFor(base.state, replacements);
  if (!inBase) return undefined;
  log.append(key, inBase);
  // The note may have made copies of them since.
  const inCopies = updateFor(Y.encodeStateAsUpdate(log.view(key)), replacements);
  if (inCopies) log.append(key, inCopies);
  const replaced = Object.fromEntries(replacements.map((each) => [each.key, each.now]));
  return {
    ...base,
    state: Y.mergeUpdates([base.state, inBase]),
    links: { ...base.links, ...replaced },
  };
}

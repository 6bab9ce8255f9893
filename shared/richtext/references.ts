import type { Node } from 'prosemirror-model';
import * as Y from 'yjs';
import { ID_PATTERN } from '../workspace/id.js';
import { isItem, mapKeyOf } from '../workspace/yjs/items.js';
import { HASH_PATTERN, noteIdFromUrl } from './addresses.js';
import { pinnedNoteId } from './embed-pins.js';

export type FileReference = { hash: string; name: string; isPicture: boolean };

/** The attribute that makes a node an attachment, whatever its type. */
export const ATTACHMENT_KEY = 'hash';

export const isAttachment = ({ attrs }: Node) => ATTACHMENT_KEY in attrs;

/** Whether a Yjs struct is that attribute, deleted or not. */
export const marksAttachment = (struct: unknown) =>
  isItem(struct) && mapKeyOf(struct) === ATTACHMENT_KEY;

/** What rich text holds besides words. */
export type References = {
  /** The notes that it links to or embeds, each once. */
  noteIds: string[];
  files: FileReference[];
  /** Whether a checklist has an item that is not ticked. */
  hasOpenItems: boolean;
};

type Run = { attributes?: { link?: { href?: unknown }; spelling?: { as?: unknown } } };

/** It needs no schema, and so reads any version's content. */
export function referencesIn(fragment: Y.XmlFragment): References {
  const noteIds = new Set<string>();
  const files: FileReference[] = [];
  let hasOpenItems = false;
  for (const node of fragment.createTreeWalker(() => true)) {
    if (node instanceof Y.XmlText) {
      for (const { attributes } of node.toDelta() as Run[]) {
        const { link, spelling } = attributes ?? {};
        const linked = typeof link?.href === 'string' && noteIdFromUrl(link.href);
        const id = linked || (spelling && pinnedNoteId(spelling.as));
        if (id) noteIds.add(id);
      }
    } else if (node instanceof Y.XmlElement) {
      const { checked, noteId, hash, name } = node.getAttributes() as Record<string, unknown>;
      hasOpenItems ||= checked === false;
      if (typeof noteId === 'string' && ID_PATTERN.test(noteId)) noteIds.add(noteId);
      if (typeof hash === 'string' && HASH_PATTERN.test(hash)) {
        files.push({
          hash,
          name: typeof name === 'string' ? name : '',
          isPicture: node.nodeName === 'image',
        });
      }
    }
  }
  return { noteIds: [...noteIds], files, hasOpenItems };
}

import type { Node } from 'prosemirror-model';
import { updateYFragment } from 'y-prosemirror';
import type * as Y from 'yjs';
import { isKnownContent } from './compatibility.js';

/** Makes the fragment hold `doc`, leaving alone the blocks that are already the same. */
export function writeDocument(fragment: Y.XmlFragment, doc: Node) {
  if (!isKnownContent(fragment)) throw new Error('Update Russet to edit this note.');
  updateYFragment(fragment.doc as Y.Doc, fragment, doc, { mapping: new Map(), isOMark: new Map() });
}

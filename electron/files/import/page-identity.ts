// For a note that is no page but refers to files, such as an entry of Day One. With a page's identity,
// it too gains the attachments that a later import brings. See earlier-pages.ts.
import { isAttachment } from '../../../shared/richtext/references.js';
import type { NoteContent } from '../note-file/content.js';
import { firstIdFor } from './collector.js';
import type { PageFiles, PageIdentity } from './format-reader.js';

/** @param version whatever tells this note, with this text, from any other */
export function pageIdentityOf(
  content: NoteContent,
  ...version: (string | Uint8Array)[]
): PageIdentity {
  const files: PageFiles = {};
  if (content.mode === 'richtext') {
    content.doc.descendants((node) => {
      if (isAttachment(node)) files[node.attrs.hash as string] = 'found';
    });
  }
  return { bareId: firstIdFor(...version), files };
}

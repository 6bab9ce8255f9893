import type { ContentHandle } from '../workspace/index.js';
import { isKnownContent } from './compatibility.js';
import { readDocument, writeDocument } from './fragment.js';
import { schema } from './schema.js';

/** Content in another mode, or from a newer version, gives its plain text. */
export function contentAsDocument(content: ContentHandle) {
  const fragment = content.mode === 'richtext' ? content.asRichText() : undefined;
  if (fragment && isKnownContent(fragment)) return readDocument(fragment);
  const toParagraph = (line: string) =>
    schema.node('paragraph', null, line ? schema.text(line) : []);
  return schema.node('doc', null, content.read().split('\n').map(toParagraph));
}

export const contentAsJson = (content: ContentHandle): unknown =>
  contentAsDocument(content).toJSON();

/** Makes `to` hold what `from` does, in its mode, as an ordinary edit. */
export function copyContent(from: ContentHandle, to: ContentHandle) {
  if (to.mode === undefined) throw new Error('Update Russet to edit this note.');
  to.batch(() => {
    if (from.mode === 'richtext') return writeDocument(to.asRichText(), contentAsDocument(from));
    if (from.mode === 'sheet') to.asSheet();
    else to.asText();
    to.write(from.read());
  });
}

import type { NamedFile } from './attached-files.js';
import { isPictureName } from './attached-files.js';
import { appendDocument } from './fragment.js';
import type { ContentHandle } from '../workspace/index.js';
import { schema } from './schema.js';

/** A picture where a note can show it, and otherwise a file. */
export const attachmentNode = ({ hash, name }: NamedFile) =>
  isPictureName(name)
    ? schema.node('image', { hash, name })
    : schema.node('file', { hash, name, label: name });

export function appendAttachments(body: ContentHandle, files: readonly NamedFile[]) {
  if (body.mode !== 'richtext') {
    throw new Error('Only a rich text note can hold pictures and files.');
  }
  const lines = files.map((file) => schema.node('paragraph', null, attachmentNode(file)));
  if (lines.length > 0) appendDocument(body.asRichText(), schema.node('doc', null, lines));
}

import type { ContentHandle } from '../workspace/index.js';
import { isKnownContent } from './compatibility.js';
import { appendDocument, readDocument, writeDocument } from './fragment.js';
import { parseMarkdown, toMarkdown } from './markdown/index.js';

/** A note in another mode, or from a newer version, gives its plain text. */
export function readMarkdown(body: ContentHandle) {
  const fragment = body.mode === 'richtext' ? body.asRichText() : undefined;
  return fragment && isKnownContent(fragment) ? toMarkdown(readDocument(fragment)) : body.read();
}

/** Parses Markdown, and returns what puts it in a note. The note keeps its mode. */
export function prepareMarkdown(markdown: string, how: 'write' | 'append') {
  const doc = parseMarkdown(markdown);
  return (body: ContentHandle) => {
    if (body.mode === undefined) throw new Error('Update Russet to edit this note.');
    if (body.mode !== 'richtext')
      body.write(how === 'append' ? `${body.read()}\n${markdown}` : markdown);
    else if (how === 'append') appendDocument(body.asRichText(), doc);
    else if (readMarkdown(body) !== markdown || !isKnownContent(body.asRichText()))
      writeDocument(body.asRichText(), doc);
  };
}

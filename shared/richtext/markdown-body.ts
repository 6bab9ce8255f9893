import { readProperties, writeProperties } from './properties.js';
import type { ContentHandle } from '../workspace/index.js';
import { isKnownContent } from './compatibility.js';
import { appendDocument, readDocument, requireWritable, writeDocument } from './fragment.js';
import { joinFrontMatter, parseProperties, splitFrontMatter } from './front-matter.js';
import { parseMarkdown, toMarkdown } from './markdown/index.js';

/** A note in another mode, or from a newer version, gives its plain text. */
export function readMarkdown(body: ContentHandle) {
  const fragment = body.mode === 'richtext' ? body.asRichText() : undefined;
  if (!fragment || !isKnownContent(fragment)) return body.read();
  return joinFrontMatter(readProperties(body).yaml, toMarkdown(readDocument(fragment)));
}

function writePlain(body: ContentHandle, text: string, how: 'write' | 'append') {
  const before = body.read();
  if (how === 'append') body.write(before ? `${before}\n${text}` : text);
  // `russet cat` prints a final newline even if the note has none. Writing that output back must
  // not change the note.
  else if (text !== `${before}\n`) body.write(text);
}

/** Parses Markdown, and returns a function that puts it in a note. The note keeps its mode. */
export function prepareMarkdown(markdown: string, how: 'write' | 'append') {
  const whole = markdown.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n');
  const { yaml = '', body: rest } =
    how === 'write' ? splitFrontMatter(whole) : { yaml: '', body: whole };
  const doc = parseMarkdown(rest);
  requireWritable(doc);
  return (body: ContentHandle) => {
    if (body.mode === undefined) throw new Error('Update Russet to edit this note.');
    if (body.mode !== 'richtext') {
      writePlain(body, markdown, how);
    } else if (how === 'append') {
      appendDocument(body.asRichText(), doc);
    } else if (readMarkdown(body) !== markdown || !isKnownContent(body.asRichText())) {
      body.batch(() => {
        writeDocument(body.asRichText(), doc);
        writeProperties(body, parseProperties(yaml));
      });
    }
  };
}

// A note's text is in the format of the editor that it was written with.
import type { Node } from 'prosemirror-model';
import { parseHtml } from '../../../../../shared/richtext/html/index.js';
import { schema } from '../../../../../shared/richtext/schema.js';
import type { Linker } from '../../../note-file/linker.js';
import { checklistOf, paragraphOf } from '../blocks.js';
import { fieldsIn, parseEmbedded, recordsIn, textIn, type Fields } from '../json-export.js';
import { blocksOfMarkdown, requireNoteSize } from '../records.js';
import { lexicalToHtml, type LexicalOptions } from './lexical.js';
import { sheetToHtml } from './sheet.js';

// These match a note's type, or its editor's identifier.
const HTML_EDITOR = /rich-text|plus-editor|bold-editor/;
const MARKDOWN_EDITOR = /markdown|task/;
const CODE_EDITOR = /code|authentication|token-vault/;

const headingOf = (name: unknown) =>
  textIn(name) ? [schema.node('paragraph', { level: 2 }, schema.text(textIn(name)))] : [];

const codeOf = (text: string) => schema.node('code_block', null, text ? schema.text(text) : []);

/** A group in the advanced checklist editor. */
function blocksOfGroup({ name, tasks }: Fields) {
  const items = recordsIn(tasks).map(({ description, completed }) => ({
    text: textIn(description),
    isChecked: completed === true,
  }));
  return [...headingOf(name), ...(items.length > 0 ? [checklistOf(items)] : [])];
}

function blocksOfSheet(sheet: Fields) {
  const html = sheetToHtml(sheet);
  return html ? [...headingOf(sheet.name), ...parseHtml(html).children] : [];
}

export function blocksOfNote(
  text: string,
  editor: string,
  linker: Linker,
  mention: LexicalOptions['mention'],
): readonly Node[] {
  // HTML and Super notes may hold their pictures.
  requireNoteSize(text, HTML_EDITOR.test(editor) || editor.includes('super') ? 'html' : 'markdown');
  if (CODE_EDITOR.test(editor)) return [codeOf(text)];
  // Older notes do not name their editor, so the formats in JSON are known by their shape.
  const { root, groups, schemaVersion, sheets } = parseEmbedded(text);
  if (fieldsIn(root).type === 'root') {
    const html = lexicalToHtml(fieldsIn(root), { mention, warn: linker.warn });
    return parseHtml(html, linker.html).children;
  }
  if (schemaVersion && Array.isArray(groups)) return recordsIn(groups).flatMap(blocksOfGroup);
  if (recordsIn(sheets).some(({ rows }) => rows)) return recordsIn(sheets).flatMap(blocksOfSheet);
  if (HTML_EDITOR.test(editor)) return parseHtml(text, linker.html).children;
  if (MARKDOWN_EDITOR.test(editor)) return blocksOfMarkdown(text, linker);
  return text.split('\n').map(paragraphOf);
}

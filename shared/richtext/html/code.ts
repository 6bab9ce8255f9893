import { isTag, type Element } from 'domhandler';
import { schema } from '../schema.js';
import type { Style } from './styles.js';
import { findElement } from './tree.js';

const LANGUAGE_CLASS = /(?:^|\s)(?:language-|lang-|highlight-(?:source-|text-)?|brush: ?)([\w+#]+)/;
const NO_LANGUAGE = /^(plain(text)?|text|none|default|undefined|auto)$/i;

/** Code editors copy a `<div>` in their own font that keeps its white space. */
export const isCodeBlock = ({ name }: Element, style: Style) =>
  name === 'pre' ||
  style['--en-codeblock'] === 'true' ||
  (name === 'div' &&
    style['white-space'] === 'pre' &&
    /mono|consolas|menlo|courier/.test(style['font-family'] ?? ''));

function languageOf(block: Element, style: Style) {
  const stated = style['--en-syntaxlanguage'] ?? style['--en-codeblocklanguage'];
  if (stated) return stated.replaceAll(' ', '');
  const code = findElement(block.children, ({ name }) => name === 'code');
  for (const node of [block, code, block.parent, block.parent?.parent]) {
    if (!node || !isTag(node)) continue;
    const { 'data-language': language, 'data-lang': lang, class: classes = '' } = node.attribs;
    const found = language ?? lang ?? LANGUAGE_CLASS.exec(classes)?.[1];
    if (found) return found.replace(/[\s`]+/g, ' ').trim();
  }
  return undefined;
}

export function toCodeBlock(block: Element, style: Style, written: string) {
  // A browser shows neither the line end after `<pre>` nor the one before `</pre>`.
  const text = (block.name === 'pre' ? written.replace(/^\n/, '') : written)
    .replace(/\n$/, '')
    .replaceAll('\u00A0', ' ')
    .replaceAll('\0', '');
  const language = languageOf(block, style);
  return schema.nodes.code_block.create(
    { language: language && !NO_LANGUAGE.test(language) ? language : null },
    text ? schema.text(text) : null,
  );
}

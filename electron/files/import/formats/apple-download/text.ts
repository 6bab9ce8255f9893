// A note's text in Apple's download has no styles. What is left of a list is its markers.
import type { Node } from 'prosemirror-model';
import { schema } from '../../../../../shared/richtext/schema.js';
import { blocksOf, type Line } from '../apple-notes/lines.js';
import { LINE_SEPARATOR, PLACEHOLDER } from '../apple-notes/styled-text.js';
import { linkTo } from '../blocks.js';

const MAX_LINES = 500_000;
/** Apple puts a marker between tabs, or a dash or star before a space. */
const ITEM = /^(\t*)(?:\t([◦✓•⁃]|\d{1,9}\.)\t|[-*] )/;
const CHECKBOXES: Partial<Record<string, boolean>> = { '◦': false, '✓': true };
/** It ends in no punctuation, but for a bracket that closes one of its own. */
const ADDRESS = /https?:\/\/(?:[^\s\ufffc<>"()]|\([^\s\ufffc<>"()]*\))+(?<![.,:;!?'\]])/;
const SPECIAL = new RegExp(`([${LINE_SEPARATOR}${PLACEHOLDER}]|${ADDRESS.source})`);

/** @param attach gives what stands in place of the next U+FFFC */
export function readBlocks(text: string, attach: () => Node[]) {
  function inlineOf(written: string) {
    return written.split(SPECIAL).flatMap((part, at) => {
      if (at % 2 === 0) return part ? schema.text(part) : [];
      if (part === PLACEHOLDER) return attach();
      return part === LINE_SEPARATOR ? schema.node('hard_break') : linkTo(part);
    });
  }

  const writtenLines = text.split('\n');
  if (writtenLines.length > MAX_LINES) {
    throw new Error(`It has more than ${MAX_LINES.toLocaleString('en')} lines, the limit.`);
  }
  const lines = writtenLines.map((written, at): Line => {
    const [prefix = '', tabs = '', marker = ''] = ITEM.exec(written) ?? [];
    const line = {
      content: inlineOf(written.slice(prefix.length)),
      indent: tabs.length,
      quoteLevel: 0,
    };
    const isTitle = at === 0 && !written.includes(PLACEHOLDER);
    if (!prefix) return { ...line, kind: 'text', headingLevel: isTitle ? 1 : undefined };
    if (marker.endsWith('.')) return { ...line, kind: 'number', start: Number.parseInt(marker) };
    return { ...line, kind: 'bullet', isChecked: CHECKBOXES[marker] };
  });
  return blocksOf(lines);
}

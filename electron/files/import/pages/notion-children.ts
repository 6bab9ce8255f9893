// In Notion any block can have children, and its Markdown indents them by four spaces. Under anything but
// a list item, they read as indented code, which Notion itself never writes. They become a quote, which
// keeps their level.
import { locateIndentedCode } from '../../../../shared/richtext/markdown/locate-blocks.js';

const STEP = '    ';
/** Children that lie deeper stay as code. */
const MAX_LEVELS = 8;

export function withChildrenQuoted(markdown: string, level = 0): string {
  if (level >= MAX_LEVELS || !markdown.includes(`\n\n${STEP}`)) return markdown;
  const lines = markdown.split('\n');
  for (const { first, last } of locateIndentedCode(markdown)) {
    const indent = /^ */.exec(lines[first] ?? '')?.[0] ?? '';
    if (indent.length < STEP.length) continue;
    const ownIndent = new RegExp(`^ {0,${indent.length}}`);
    const children = lines.slice(first, last + 1).map((line) => line.replace(ownIndent, ''));
    const quoted = withChildrenQuoted(children.join('\n'), level + 1).split('\n');
    for (const [at, line] of quoted.entries()) {
      lines[first + at] = `${indent.slice(STEP.length)}> ${line}`;
    }
  }
  return lines.join('\n');
}

// People indent lines with tabs to make an outline, and their editors show it so. Markdown drops the tabs
// of a paragraph's later lines.
import { locateContinuations } from '../../../../shared/richtext/markdown/locate-blocks.js';

/** A quick test. Most tabs only nest a list. */
const TAB_BEFORE_PROSE = /\S *\n\t+(?!\t|[-*+] |\d+[.)] )/;

/** Writes the tabs that start a line of a top-level paragraph as entities. */
export function withTabIndents(markdown: string) {
  if (!TAB_BEFORE_PROSE.test(markdown)) return markdown;
  const continuations = new Set(locateContinuations(markdown));
  const keepTabs = (line: string) => line.replace(/^\t+/, (tabs) => '&#9;'.repeat(tabs.length));
  return markdown
    .split('\n')
    .map((line, at) => (continuations.has(at) ? keepTabs(line) : line))
    .join('\n');
}

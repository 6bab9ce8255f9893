// People indent lines with tabs to make an outline, and their editors show it so. Markdown drops the tabs
// of a paragraph's later lines.

const FENCE = /^\s*(`{3,}|~{3,})/;
const HEADING = /^#{1,6}(\s|$)/;
const OPENS_OTHER_BLOCK = /^([\s>|<[]|[-*+]\s|\d+[.)]\s)/;
/** Maths, comments and templates may span lines, and an entity in them would stay as it is written. */
const HAS_LITERALS = /\$\$|%%|\\\[|\{%|<(!--|pre|script|style)/;

/** Writes the tabs that start a line of a top-level paragraph as entities. */
export function withTabIndents(markdown: string) {
  if (!markdown.includes('\n\t') || HAS_LITERALS.test(markdown)) return markdown;
  let block: 'none' | 'paragraph' | 'other' = 'none';
  let fence: string | undefined;

  function convert(line: string) {
    const marks = FENCE.exec(line)?.[1];
    if (fence) {
      if (marks?.startsWith(fence)) fence = undefined;
    } else if (marks || !line.trim() || HEADING.test(line)) {
      fence = marks;
      block = 'none';
    } else if (block === 'paragraph' && line.startsWith('\t')) {
      return line.replace(/^\t+/, (tabs) => '&#9;'.repeat(tabs.length));
    } else if (OPENS_OTHER_BLOCK.test(line)) {
      block = 'other';
    } else if (block === 'none') {
      block = 'paragraph';
    }
    return line;
  }
  return markdown.split('\n').map(convert).join('\n');
}

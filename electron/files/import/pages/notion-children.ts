// In Notion any block can have children, and its Markdown indents them by four spaces. Under anything but
// a list item, that would read as code. Such children become a quote, which keeps their level.

const STEP = '    ';
const QUOTE = '> ';
const ITEM = /^([-*+]|\d+[.)])(\s|$)/;
const FENCE = /^(`{3,}|\$\$$)/;

export function withChildrenQuoted(markdown: string) {
  if (!markdown.includes(`\n\n${STEP}`)) return markdown;
  /** What each open block, outermost first, puts before its children's lines. */
  let prefixes: string[] = [];
  let fence: string | undefined;
  let blankLines = 0;
  const lines: string[] = [];

  function add(line: string, level: number) {
    const prefix = prefixes.slice(0, level).join('');
    lines.push(prefix + line.replace(new RegExp(`^ {0,${level * STEP.length}}`), ''));
  }

  for (const line of markdown.split('\n')) {
    const text = line.trimStart();
    if (fence) {
      add(line, prefixes.length - 1);
      if (text.startsWith(fence)) fence = undefined;
    } else if (text) {
      const steps = Math.floor(line.search(/[^ ]/) / STEP.length);
      const level = Math.min(steps, prefixes.length);
      // A blank line stays within the quotes that the lines on both sides of it are in.
      const shared = prefixes.slice(0, Math.max(0, Math.min(level, prefixes.length - 1)));
      for (; blankLines > 0; blankLines -= 1) lines.push(shared.join('').trimEnd());
      add(line, level);
      prefixes = [...prefixes.slice(0, level), ITEM.test(text) ? STEP : QUOTE];
      fence = FENCE.exec(text)?.[1];
    } else {
      blankLines += 1;
    }
  }
  return `${lines.join('\n')}\n`;
}

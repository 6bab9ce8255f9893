// The grammars are large, so this file is only ever imported dynamically.
import { common, createLowlight } from 'lowlight';

export type Token = { from: number; to: number; classes: string };

const lowlight = createLowlight(common);

type Children = ReturnType<typeof lowlight.highlight>['children'];

/** Runs of code that never overlap, each with its innermost scope. None for an unknown language. */
export function tokenize(language: string, code: string) {
  const tokens: Token[] = [];
  let from = 0;
  function visit(nodes: Children, classes: string) {
    for (const node of nodes) {
      if (node.type === 'element') {
        visit(node.children, (node.properties.className as string[]).join(' '));
      } else if (node.type === 'text') {
        const to = from + node.value.length;
        if (classes) tokens.push({ from, to, classes });
        from = to;
      }
    }
  }
  if (lowlight.registered(language)) visit(lowlight.highlight(language, code).children, '');
  return tokens;
}

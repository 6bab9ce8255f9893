// Every key at the start and end of every kind of block, next to every other, in the real editor.
import { expect, test } from 'vitest';
import { createReplicas, stored } from '../support/crossing/replicas.js';
import {
  blockquote,
  bold,
  doc,
  done,
  h1,
  hr,
  li,
  ol,
  p,
  picture,
  pre,
  table,
  td,
  todo,
  tr,
  ul,
} from '../support/editor.js';

const BLOCKS = [
  p('a'),
  p(),
  h1(bold('b')),
  p(picture()),
  ul(done(p('c'), ol(li(p('d'), ul(li(p('e')))))), todo(p('f'), p())),
  blockquote(p('g'), ul(li(p('h')))),
  pre('i\nj'),
  hr(),
  table(tr(td(p('k')))),
];

function lettersIn(node) {
  const leafText = ({ type }) => (type.name === 'image' ? 'P' : '');
  return node.textBetween(0, node.content.size, '', leafText).replace(/\s/g, '');
}

function edgesIn(start) {
  const edges = new Set();
  start.descendants((node, pos) => {
    if (node.isTextblock) edges.add(pos + 1).add(pos + node.nodeSize - 1);
  });
  return edges;
}

test.each(['Backspace', 'Delete', 'Enter', 'Shift-Enter', 'Tab', 'Shift-Tab'])(
  '%s loses nothing, leaves no item without a line, and is undone exactly',
  (key) => {
    for (const start of BLOCKS.flatMap((upper) => BLOCKS.map((lower) => doc(upper, lower)))) {
      const [{ editor }] = createReplicas(start).replicas;
      for (const pos of edgesIn(start)) {
        const message = `at ${pos} in ${start}`;
        editor.select(pos);
        editor.press(key);
        editor.doc.check();
        expect(lettersIn(editor.doc), message).toBe(lettersIn(start));
        expect(String(editor.doc), message).not.toContain('list_item(list(');
        editor.run('undo');
        expect(stored(editor.doc), message).toBe(stored(start));
      }
    }
  },
);

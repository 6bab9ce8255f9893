import type { Node } from 'prosemirror-model';
import { Plugin, PluginKey } from 'prosemirror-state';
import { Mapping, StepMap } from 'prosemirror-transform';
import { Decoration, DecorationSet } from 'prosemirror-view';
import { findTags, OPAQUE } from '../../shared/notes/tags.js';

/** A text block's text, with a stand-in for each character of its code and links. */
export function taggableText(block: Node) {
  if (block.type.spec.code) return '';
  const isOpaque = ({ marks }: Node) =>
    marks.some(({ type }) => type.name === 'code' || type.name === 'link');
  return block.children
    .map((child) => (isOpaque(child) ? OPAQUE.repeat(child.nodeSize) : (child.text ?? '\n')))
    .join('');
}

function tagsBetween(doc: Node, from: number, to: number) {
  const decorations: Decoration[] = [];
  doc.nodesBetween(from, to, (node, pos) => {
    if (!node.isTextblock) return true;
    for (const tag of findTags(taggableText(node))) {
      decorations.push(
        Decoration.inline(pos + 1 + tag.from, pos + 1 + tag.to, {
          class: 'tag',
          spellcheck: 'false',
        }),
      );
    }
    return false;
  });
  return decorations;
}

const key = new PluginKey<DecorationSet>('tags');

/** Colours `#tags`. Only the blocks that changed are read again, also after a remote edit. */
export const tagHighlights = () =>
  new Plugin({
    key,
    state: {
      init: (_config, { doc }) => DecorationSet.create(doc, tagsBetween(doc, 0, doc.content.size)),
      apply({ before, doc, docChanged }, decorations) {
        const start = docChanged ? before.content.findDiffStart(doc.content) : null;
        const end = start === null ? null : before.content.findDiffEnd(doc.content);
        if (start === null || !end) return decorations;
        // The ends cross where what was typed repeats what stands beside it.
        const overlap = Math.max(0, start - Math.min(end.a, end.b));
        const [oldEnd, newEnd] = [end.a + overlap, end.b + overlap];
        const [$from, $to] = [doc.resolve(start), doc.resolve(newEnd)];
        const [from, to] = [
          $from.parent.isTextblock ? $from.start() : start,
          $to.parent.isTextblock ? $to.end() : newEnd,
        ];
        const moved = decorations.map(
          new Mapping([new StepMap([start, oldEnd - start, newEnd - start])]),
          doc,
        );
        return moved.remove(moved.find(from, to)).add(doc, tagsBetween(doc, from, to));
      },
    },
    props: { decorations: (state) => key.getState(state) },
  });

import type { Node } from 'prosemirror-model';
import { Plugin, PluginKey } from 'prosemirror-state';
import { Decoration, type DecorationSet } from 'prosemirror-view';
import { findTags, hidesTags, HIDDEN_TEXT } from '../../shared/richtext/tags.js';
import { decorationsByBlock } from './changed-blocks.js';

/** A text block's text, with a stand-in for each character that cannot be part of a tag. */
export function taggableText(block: Node) {
  if (block.type.spec.code) return '';
  const isOpaque = ({ marks }: Node) =>
    marks.some(({ type, attrs }) => hidesTags(type.name, attrs));
  return block.children
    .map((child) => (isOpaque(child) ? HIDDEN_TEXT.repeat(child.nodeSize) : (child.text ?? '\n')))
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
          'data-tag': tag.name,
        }),
      );
    }
    return false;
  });
  return decorations;
}

const key = new PluginKey<DecorationSet>('tags');

/** Colours `#tags`, and shows one on a click. Only the blocks that changed are read again. */
export const tagHighlights = (showTag: (name: string) => void) =>
  new Plugin({
    key,
    state: decorationsByBlock(tagsBetween),
    props: {
      decorations: (state) => key.getState(state),
      handleClick(_view, _pos, { target, button, shiftKey }) {
        const name = (target as Element).closest<HTMLElement>('[data-tag]')?.dataset.tag;
        if (name && button === 0 && !shiftKey) showTag(name);
        return false;
      },
    },
  });

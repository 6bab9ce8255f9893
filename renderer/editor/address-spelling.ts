import { DOMSerializer, type Mark, type Node } from 'prosemirror-model';
import { Plugin, PluginKey } from 'prosemirror-state';
import { Decoration, type DecorationSet } from 'prosemirror-view';
import { schema } from '../../shared/richtext/schema.js';
import { findAddresses } from '../find-addresses.js';
import { decorationsByBlock } from './changed-blocks.js';

/** Links and code are never spell-checked, so an address in them needs no decoration. */
const isUnchecked = ({ marks }: Node) =>
  marks.some(({ type }) => type === schema.marks.link || type === schema.marks.code);

function addressesBetween(doc: Node, start: number, end: number) {
  const decorations: Decoration[] = [];
  doc.nodesBetween(start, end, (node, pos) => {
    if (node.text && !isUnchecked(node)) {
      for (const { from, to } of findAddresses(node.text)) {
        decorations.push(Decoration.inline(pos + from, pos + to, { spellcheck: 'false' }));
      }
    }
    return !node.type.spec.code;
  });
  return decorations;
}

/** `spellcheck` is set here, since what the schema draws also goes into exports and the clipboard. */
function linkView(mark: Mark) {
  const spec = mark.type.spec.toDOM?.(mark, true) ?? ['a', 0];
  const view = DOMSerializer.renderSpec(document, spec);
  (view.dom as HTMLElement).spellcheck = false;
  return view;
}

const key = new PluginKey<DecorationSet>('addresses');

/** Keeps the spell checker off links, and off addresses that are not links. */
export const addressSpelling = () =>
  new Plugin({
    key,
    state: decorationsByBlock(addressesBetween),
    props: { decorations: (state) => key.getState(state), markViews: { link: linkView } },
  });

import { fromBase64, toBase64 } from 'lib0/buffer';
import { Plugin, PluginKey, type EditorState } from 'prosemirror-state';
import { Decoration, DecorationSet } from 'prosemirror-view';
import * as Y from 'yjs';
import type { Peer, Presence } from '../../shared/notes/sync.js';
import { isFromYjs } from './undo-steps.js';
import { anchorAt, bindingOf, positionOf, toAbsolute, toRelative } from './yjs/anchors.js';

/** A transaction with this as its meta key carries the peers to show. */
export const cursorsKey = new PluginKey<{ peers: readonly Peer[]; decorations: DecorationSet }>(
  'cursors',
);

/** The selection in terms that mean the same on every device. */
export function sharedCursor(state: EditorState): Presence['cursor'] {
  const binding = bindingOf(state);
  if (!binding) return null;
  const encode = (pos: number) => {
    const anchor = anchorAt(binding.type, state.doc, pos);
    const position = anchor
      ? toRelative(binding.doc, anchor)
      : Y.createRelativePositionFromTypeIndex(binding.type, 0);
    return toBase64(Y.encodeRelativePosition(position));
  };
  return { anchor: encode(state.selection.anchor), head: encode(state.selection.head) };
}

function caret({ name, color }: Peer) {
  const element = Object.assign(document.createElement('span'), {
    className: 'peer-caret',
    ariaHidden: 'true',
  });
  element.dataset.name = name;
  element.dataset.peerColor = String(color);
  return element;
}

function decorate(state: EditorState, peers: readonly Peer[]) {
  const binding = bindingOf(state);
  function locate(encoded: string) {
    if (!binding) return undefined;
    try {
      const position = Y.decodeRelativePosition(fromBase64(encoded));
      const { item, type, assoc } = position;
      // A position with no item is the start of a line. An older version of Russet may instead mean
      // the end of one, and then `assoc` is not negative.
      const id = item ?? (assoc < 0 ? type : null);
      const side = assoc < 0 ? 'after' : 'before';
      const pos = id ? positionOf(binding, { id, side }) : toAbsolute(binding, position);
      return typeof pos === 'number' ? Math.min(pos, state.doc.content.size - 1) : undefined;
    } catch {
      // The position came from another device, and may be malformed. Its cursor is then not shown.
      return undefined;
    }
  }

  const decorations = peers.flatMap((peer) => {
    if (!peer.cursor) return [];
    const anchor = locate(peer.cursor.anchor);
    const head = locate(peer.cursor.head);
    if (anchor === undefined || head === undefined) return [];
    const attributes = { class: 'peer-selection', 'data-peer-color': String(peer.color) };
    return [
      Decoration.widget(Math.max(head, 1), () => caret(peer), {
        key: `${peer.id} ${peer.color} ${peer.name}`,
        side: 10,
        ignoreSelection: true,
      }),
      Decoration.inline(Math.min(anchor, head), Math.max(anchor, head), attributes),
    ];
  });
  return DecorationSet.create(state.doc, decorations);
}

/** Other people's cursors and selections. It must come after y-prosemirror's own plugin. */
export const peerCursors = () =>
  new Plugin({
    key: cursorsKey,
    state: {
      init: () => ({ peers: [] as readonly Peer[], decorations: DecorationSet.empty }),
      apply(tr, { peers, decorations }, _before, state) {
        const next = tr.getMeta(cursorsKey) as readonly Peer[] | undefined;
        // A local edit has not reached Yjs yet, so the positions are mapped and not looked up.
        if (!next && (peers.length === 0 || !isFromYjs(tr))) {
          return { peers, decorations: decorations.map(tr.mapping, tr.doc) };
        }
        return { peers: next ?? peers, decorations: decorate(state, next ?? peers) };
      },
    },
    props: { decorations: (state) => cursorsKey.getState(state)?.decorations },
  });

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
  const [anchor, head] = [state.selection.anchor, state.selection.head].map((pos) => {
    const end = anchorAt(binding.type, state.doc, pos);
    const position = end
      ? toRelative(binding.doc, end)
      : Y.createRelativePositionFromTypeIndex(binding.type, 0);
    return toBase64(Y.encodeRelativePosition(position));
  }) as [string, string];
  return { anchor, head };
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
    try {
      const position = Y.decodeRelativePosition(fromBase64(encoded));
      const { item, type, assoc } = position;
      // A position with no item is the start of a line, unless an older version means an end by it.
      const id = item ?? (assoc < 0 ? type : null);
      const side = assoc < 0 ? 'after' : 'before';
      const pos =
        binding && (id ? positionOf(binding, { id, side }) : toAbsolute(binding, position));
      return typeof pos === 'number' ? Math.min(pos, state.doc.content.size - 1) : undefined;
    } catch {
      // Someone else wrote it, and a cursor that makes no sense is just not shown.
      return undefined;
    }
  }

  const decorations = peers.flatMap((peer) => {
    const [anchor, head] = peer.cursor
      ? [locate(peer.cursor.anchor), locate(peer.cursor.head)]
      : [];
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

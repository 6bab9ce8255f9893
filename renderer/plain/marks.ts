// What is drawn over the text: matches, and other people's cursors.
import { StateEffect, StateField, type Range } from '@codemirror/state';
import { Decoration, EditorView, WidgetType, type DecorationSet } from '@codemirror/view';
import { fromBase64, toBase64 } from 'lib0/buffer';
import * as Y from 'yjs';
import type { Peer } from '../../shared/notes/sync.js';
import type { Match } from '../find/line-matches.js';

/** Decorations that move with the text until they are shown anew. */
function createLayer() {
  const replace = StateEffect.define<DecorationSet>();
  return {
    field: StateField.define<DecorationSet>({
      create: () => Decoration.none,
      update: (shown, { effects, changes }) =>
        effects.find((effect) => effect.is(replace))?.value ?? shown.map(changes),
      provide: (field) => EditorView.decorations.from(field),
    }),
    show: (view: EditorView, ranges: Range<Decoration>[]) =>
      view.dispatch({ effects: replace.of(Decoration.set(ranges, true)) }),
  };
}

const matchLayer = createLayer();
const peerLayer = createLayer();

export const marks = [matchLayer.field, peerLayer.field];

/** Marking every "e" of a long note would stall it, so only those near the cursor are marked. */
const MARKED_EACH_SIDE = 1000;
const MATCH = Decoration.mark({ class: 'find-match' });
const CURRENT = Decoration.mark({ class: 'find-match find-current' });

export function showMatches(view: EditorView, matches: readonly Match[], current: number) {
  const { from } = view.state.selection.main;
  const near = current >= 0 ? current : matches.findLastIndex(({ to }) => to <= from);
  const ranges = matches
    .slice(Math.max(0, near - MARKED_EACH_SIDE), near + MARKED_EACH_SIDE)
    .map((match) => (match === matches[current] ? CURRENT : MATCH).range(match.from, match.to));
  matchLayer.show(view, ranges);
}

class Caret extends WidgetType {
  peer: Peer;

  constructor(peer: Peer) {
    super();
    this.peer = peer;
  }

  override eq({ peer }: Caret) {
    return peer.name === this.peer.name && peer.color === this.peer.color;
  }

  toDOM() {
    const element = document.createElement('span');
    Object.assign(element, { className: 'peer-caret', ariaHidden: 'true' });
    Object.assign(element.dataset, { name: this.peer.name, peerColor: this.peer.color });
    return element;
  }
}

/** A position in terms that mean the same on every device. */
export const encodePosition = (text: Y.Text, index: number) =>
  toBase64(Y.encodeRelativePosition(Y.createRelativePositionFromTypeIndex(text, index)));

function decodePosition(text: Y.Text, encoded = '') {
  try {
    const relative = Y.decodeRelativePosition(fromBase64(encoded));
    const found = Y.createAbsolutePositionFromRelativePosition(relative, text.doc as Y.Doc);
    return found?.type === (text as unknown) ? found?.index : undefined;
  } catch {
    // The position came from another device, and may be malformed. Its cursor is then not shown.
    return undefined;
  }
}

export function showPeers(view: EditorView, text: Y.Text, peers: readonly Peer[]) {
  const ranges = peers.flatMap((peer) => {
    const anchor = decodePosition(text, peer.cursor?.anchor);
    const head = decodePosition(text, peer.cursor?.head);
    if (anchor === undefined || head === undefined) return [];
    const caret = Decoration.widget({ widget: new Caret(peer), side: 1 }).range(head);
    if (anchor === head) return caret;
    const attributes = { class: 'peer-selection', 'data-peer-color': String(peer.color) };
    const selection = Decoration.mark({ attributes });
    return [caret, selection.range(Math.min(anchor, head), Math.max(anchor, head))];
  });
  if (ranges.length > 0 || view.state.field(peerLayer.field).size > 0) peerLayer.show(view, ranges);
}

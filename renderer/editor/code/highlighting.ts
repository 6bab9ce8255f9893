import type { Node } from 'prosemirror-model';
import { Plugin, PluginKey } from 'prosemirror-state';
import { Decoration, DecorationSet } from 'prosemirror-view';
import { clearChangedBlocks } from '../changed-blocks.js';
import { languageWord } from './languages.js';
import type { Token, tokenize } from './tokens.js';

/**
 * A code block that is longer than this is not highlighted, because each keystroke highlights the
 * whole block again.
 */
export const MAX_HIGHLIGHTED_LENGTH = 10_000;

type Highlights = { decorations: DecorationSet; needsGrammars: boolean };

const key = new PluginKey<Highlights>('highlighting');
// A block that has not changed is the same object, even after a change from Yjs.
const cache = new WeakMap<Node, Token[]>();
let grammars: { tokenize: typeof tokenize } | undefined;

/** Adds the highlights of the blocks between two positions. */
function highlight(previous: Highlights, doc: Node, from: number, to: number): Highlights {
  let { needsGrammars } = previous;
  const added: Decoration[] = [];
  doc.nodesBetween(from, to, (node, pos) => {
    if (!node.type.spec.code) return !node.isTextblock;
    const language = languageWord(node.attrs.language);
    if (!language || node.content.size > MAX_HIGHLIGHTED_LENGTH) return false;
    needsGrammars = !grammars;
    if (!grammars) return false;
    const tokens = cache.get(node) ?? grammars.tokenize(language, node.textContent);
    cache.set(node, tokens);
    for (const token of tokens) {
      added.push(
        Decoration.inline(pos + 1 + token.from, pos + 1 + token.to, { class: token.classes }),
      );
    }
    return false;
  });
  return { decorations: previous.decorations.add(doc, added), needsGrammars };
}

const highlightAll = (doc: Node) =>
  highlight({ decorations: DecorationSet.empty, needsGrammars: false }, doc, 0, doc.content.size);

/** Colours code blocks that have a language, loading the grammars when the first one is seen. */
export const codeHighlighting = () =>
  new Plugin<Highlights>({
    key,
    state: {
      init: (_config, { doc }) => highlightAll(doc),
      apply(tr, value) {
        if (tr.getMeta(key)) return highlightAll(tr.doc);
        const changed = clearChangedBlocks(tr, value.decorations);
        if (!changed) return value;
        return highlight({ ...value, decorations: changed.kept }, tr.doc, changed.from, changed.to);
      },
    },
    props: { decorations: (state) => key.getState(state)?.decorations },
    view(view) {
      let isLoading = false;
      async function loadIfNeeded() {
        if (isLoading || !key.getState(view.state)?.needsGrammars) return;
        isLoading = true;
        grammars = await import('./tokens.js');
        if (!view.isDestroyed) view.dispatch(view.state.tr.setMeta(key, true));
      }
      void loadIfNeeded();
      return { update: loadIfNeeded };
    },
  });

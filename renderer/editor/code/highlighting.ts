import type { Node } from 'prosemirror-model';
import { Plugin, PluginKey } from 'prosemirror-state';
import { Mapping, StepMap } from 'prosemirror-transform';
import { Decoration, DecorationSet } from 'prosemirror-view';
import { languageWord } from './languages.js';
import type { Token, tokenize } from './tokens.js';

/** Each key in a block highlights all of it again, so a longer one stays plain. */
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
    for (const token of tokens)
      added.push(
        Decoration.inline(pos + 1 + token.from, pos + 1 + token.to, { class: token.classes }),
      );
    return false;
  });
  return { decorations: previous.decorations.add(doc, added), needsGrammars };
}

const highlightAll = (doc: Node) =>
  highlight({ decorations: DecorationSet.empty, needsGrammars: false }, doc, 0, doc.content.size);

/** The top-level blocks that differ. Steps cannot tell: one from Yjs replaces the whole document. */
function changedBlocks(
  { children: old, content }: Node,
  { children: next, content: { size } }: Node,
) {
  const shared = Math.min(old.length, next.length);
  let [same, from, tail] = [0, 0, 0];
  for (; same < shared && old[same] === next[same]; same += 1) from += old[same]?.nodeSize ?? 0;
  for (let back = 1; same + back <= shared && old.at(-back) === next.at(-back); back += 1)
    tail += old.at(-back)?.nodeSize ?? 0;
  return { from, oldTo: content.size - tail, to: size - tail };
}

/** Colours code blocks that have a language, loading the grammars when the first one is seen. */
export const codeHighlighting = () =>
  new Plugin<Highlights>({
    key,
    state: {
      init: (_config, { doc }) => highlightAll(doc),
      apply(tr, value) {
        if (tr.getMeta(key)) return highlightAll(tr.doc);
        if (!tr.docChanged) return value;
        const { from, oldTo, to } = changedBlocks(tr.before, tr.doc);
        const decorations = value.decorations
          .remove(value.decorations.find(from, oldTo))
          .map(new Mapping([new StepMap([from, oldTo - from, to - from])]), tr.doc);
        return highlight({ ...value, decorations }, tr.doc, from, to);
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
      return { update: () => void loadIfNeeded() };
    },
  });

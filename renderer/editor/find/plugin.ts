// Keeps a query's matches in the editor's state, up to date after every transaction, and marks them.
import type { Node } from 'prosemirror-model';
import { Plugin, PluginKey, type EditorState, type Transaction } from 'prosemirror-state';
import { Decoration, DecorationSet } from 'prosemirror-view';
import { indexOfCurrent, type Found } from '../../find/finder.js';
import { createLineMatcher, type FindQuery, type Match } from '../../find/line-matches.js';
import { shownLabel } from '../note-links/titles.js';
import { isFromYjs } from '../undo-steps.js';

/** Marking every "e" of a long note would stall it, so only those near the cursor are marked. */
const MARKED_EACH_SIDE = 400;

type Search = { query: FindQuery; matchDoc: (doc: Node) => Match[] };
type FindState = Search & Found & { decorations: DecorationSet };

const findKey = new PluginKey<FindState | null>('find');

/** `null` while nothing is being looked for. */
export const findStateOf = (state: EditorState) => findKey.getState(state) ?? null;

export function setQuery(tr: Transaction, query: FindQuery | null) {
  return tr.setMeta(findKey, query && { query, matchDoc: createDocMatcher(query) });
}

/** Lists a document's matches in order. A block that has not changed is not read again. */
function createDocMatcher(query: FindQuery) {
  const matchLine = createLineMatcher(query);
  const matchesByBlock = new WeakMap<Node, Match[]>();

  function matchBlock(block: Node) {
    const found = matchLine(block.textBetween(0, block.content.size, null, '\n'));
    block.forEach((child, from) => {
      const label = shownLabel(child);
      if (label && matchLine(label).length > 0) found.push({ from, to: from + 1, isLabel: true });
    });
    found.sort((a, b) => a.from - b.from);
    matchesByBlock.set(block, found);
    return found;
  }

  return (doc: Node) => {
    const matches: Match[] = [];
    doc.descendants((node, pos) => {
      if (!node.isTextblock) return true;
      for (const { from, to, isLabel } of matchesByBlock.get(node) ?? matchBlock(node)) {
        matches.push({ from: pos + 1 + from, to: pos + 1 + to, isLabel });
      }
      return false;
    });
    return matches;
  };
}

function stateFor({ doc, selection }: Transaction, search: Search, matches: readonly Match[]) {
  const current = indexOfCurrent(matches, selection, search.query);
  const near = current >= 0 ? current : matches.findLastIndex(({ to }) => to <= selection.from);
  const marks = matches
    .slice(Math.max(0, near - MARKED_EACH_SIDE), near + MARKED_EACH_SIDE)
    .map((match) =>
      Decoration.inline(match.from, match.to, {
        class: match === matches[current] ? 'find-match find-current' : 'find-match',
      }),
    );
  return { ...search, matches, current, decorations: DecorationSet.create(doc, marks) };
}

/** The plugin. The marks of a search result are dropped as soon as the user writes. */
export function findMatches() {
  return new Plugin<FindState | null>({
    key: findKey,
    state: {
      init: () => null,
      apply(tr, previous) {
        const search = tr.getMeta(findKey) as Search | null | undefined;
        if (search !== undefined) return search && stateFor(tr, search, search.matchDoc(tr.doc));
        if (!previous) return null;
        if (!tr.docChanged) {
          return tr.selectionSet ? stateFor(tr, previous, previous.matches) : previous;
        }
        if (previous.query.mode === 'search-result' && !isFromYjs(tr)) return null;
        return stateFor(tr, previous, previous.matchDoc(tr.doc));
      },
    },
    props: { decorations: (state) => findStateOf(state)?.decorations },
  });
}

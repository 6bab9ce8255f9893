import type { Node } from 'prosemirror-model';
import {
  Plugin,
  PluginKey,
  TextSelection,
  type Command,
  type EditorState,
  type Transaction,
} from 'prosemirror-state';
import { Decoration, DecorationSet } from 'prosemirror-view';
import { schema } from '../../shared/richtext/schema.js';
import { createMatcher, type Match, type MatchMode } from './matches.js';
import { isFromYjs } from './undo-steps.js';

/** Marking every "e" of a long note would stall it, so only those near the cursor are marked. */
const MARKED_EACH_SIDE = 400;

export type FindQuery = { terms: readonly string[]; mode: MatchMode };

type Search = { mode: MatchMode; matcher: (doc: Node) => Match[] };
type Found = Search & { matches: Match[]; current: number; decorations: DecorationSet };

const findKey = new PluginKey<Found | null>('find');

/** The matches, and the index of the current one or -1. Null while nothing is being looked for. */
export const foundIn = (state: EditorState) => findKey.getState(state) ?? null;

export const setQuery = (tr: Transaction, query: FindQuery | null) =>
  tr.setMeta(
    findKey,
    query && { mode: query.mode, matcher: createMatcher(query.terms, query.mode) },
  );

// The current match is the selected one, as y-prosemirror carries the selection over remote edits.
function describe({ doc, selection }: Transaction, search: Search, matches: Match[]): Found {
  const current =
    search.mode === 'result'
      ? 0
      : matches.findIndex(({ from, to }) => from === selection.from && to === selection.to);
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

/** Marks the matches of the query. Those of a search result go as soon as the user writes. */
export const findMatches = () =>
  new Plugin<Found | null>({
    key: findKey,
    state: {
      init: () => null,
      apply(tr, found) {
        const next = tr.getMeta(findKey) as Search | null | undefined;
        if (next !== undefined) return next && describe(tr, next, next.matcher(tr.doc));
        if (!found) return null;
        if (!tr.docChanged) return tr.selectionSet ? describe(tr, found, found.matches) : found;
        if (found.mode === 'result' && !isFromYjs(tr)) return null;
        return describe(tr, found, found.matcher(tr.doc));
      },
    },
    props: { decorations: (state) => foundIn(state)?.decorations },
  });

const select = (tr: Transaction, { from, to }: Match) =>
  tr.setSelection(TextSelection.create(tr.doc, from, to));

const firstFrom = (matches: Match[], pos: number) =>
  matches.find(({ from }) => from >= pos) ?? matches[0];

const selectMatch =
  (pick: (matches: Match[], selection: Match) => Match | undefined): Command =>
  (state, dispatch) => {
    const match = pick(foundIn(state)?.matches ?? [], state.selection);
    if (match) dispatch?.(select(state.tr, match));
    return match !== undefined;
  };

/** Stays on the selected match while more of it is typed. */
export const findNearest = selectMatch((matches, { from }) => firstFrom(matches, from));

export const findNext = selectMatch((matches, { to }) => firstFrom(matches, to));

export const findPrevious = selectMatch(
  (matches, { from }) => matches.findLast(({ to }) => to <= from) ?? matches.at(-1),
);

/** The new text takes the style of the first character that it replaces. */
const replace = (tr: Transaction, { from, to }: Match, text: string) =>
  tr.replaceWith(from, to, text ? schema.text(text, tr.doc.nodeAt(from)?.marks) : []);

/** Replaces the current match and selects the next. With none current, it only shows one. */
export const replaceCurrent =
  (text: string): Command =>
  (state, dispatch) => {
    const found = foundIn(state);
    const match = found?.matches[found.current];
    if (!found || !match) return findNearest(state, dispatch);
    if (match.isLabel) return findNext(state, dispatch);
    const tr = replace(state.tr, match, text);
    const end = match.from + text.length;
    dispatch?.(select(tr, firstFrom(found.matcher(tr.doc), end) ?? { from: end, to: end }));
    return true;
  };

export const replaceAll =
  (text: string): Command =>
  (state, dispatch) => {
    const matches = foundIn(state)?.matches.filter(({ isLabel }) => !isLabel) ?? [];
    if (matches.length > 0) {
      dispatch?.(matches.reduceRight((tr, match) => replace(tr, match, text), state.tr));
    }
    return matches.length > 0;
  };

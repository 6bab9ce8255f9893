// Which sections are folded. A fold opens when the selection enters it, when the user changes what
// it hides, or when it would come to hide something that was in sight.
import {
  AllSelection,
  Plugin,
  PluginKey,
  TextSelection,
  type Command,
  type EditorState,
  type Transaction,
} from 'prosemirror-state';
import { readLineage } from '../../../shared/workspace/content/moves/lineage.js';
import { findItemOf, type SharedType } from '../../../shared/workspace/yjs/items.js';
import { isFromYjs } from '../undo-steps.js';
import { bindingOf } from '../yjs/anchors.js';
import { isUndoing } from '../yjs/plugins.js';
import { reachesInto, sectionAround, sectionAt, type Section } from './sections.js';

const key = new PluginKey<readonly Section[]>('folds');

export const foldsIn = (state: EditorState) => key.getState(state) ?? [];

const blocksOf = (state: EditorState) => bindingOf(state)?.type.toArray() ?? [];

/** A block's Yjs id, which outlasts other people's edits and a restart. */
function idOf(block: SharedType | undefined) {
  const item = block && findItemOf(block);
  return item && `${item.id.client}.${item.id.clock}`;
}

/** Returns a function that gives the id that a block has now, after any moves. */
function idsAfterMoves(state: EditorState) {
  const binding = bindingOf(state);
  const lineage = binding && readLineage(binding.doc);
  return (id: string) => {
    const [client = 0, clock = 0] = id.split('.').map(Number);
    const latest = lineage?.latest({ client, clock });
    return latest ? `${latest.client}.${latest.clock}` : id;
  };
}

const hidesTheSame = ({ before, doc }: Transaction, old: Section, next: Section) =>
  old.to - old.from === next.to - next.from &&
  before.content.cut(old.from, old.to).eq(doc.content.cut(next.from, next.to));

function afterLocalEdit(tr: Transaction, old: Section) {
  const $from = tr.doc.resolve(tr.mapping.map(old.from, -1));
  const next = $from.depth === 0 ? sectionAt(tr.doc, $from.index() - 1) : undefined;
  return next && hidesTheSame(tr, old, next) ? next : [];
}

/** Keeps the folds in step with the note. It must come after y-prosemirror's own plugin. */
export function foldTracking(memory: { load: () => string[]; save: (ids: string[]) => void }) {
  /**
   * The note's blocks when the folds were last drawn. A step from Yjs replaces the whole document,
   * so positions cannot be mapped through it. Folds are found again by their blocks' ids instead.
   */
  let blocks: ReturnType<typeof blocksOf> = [];

  function afterYjs(tr: Transaction, folds: readonly Section[], state: EditorState) {
    const indexes = new Map(blocksOf(state).map((block, index) => [idOf(block), index]));
    function indexNow(index: number) {
      const id = idOf(blocks[index]);
      if (!id) return -1;
      return indexes.get(id) ?? indexes.get(idsAfterMoves(state)(id)) ?? -1;
    }
    return folds.flatMap((old) => {
      const next = sectionAt(tr.doc, indexNow(old.index));
      if (!next || (isUndoing(state) && !hidesTheSame(tr, old, next))) return [];
      const isEndHeadingGone =
        old.endIndex < blocks.length && indexNow(old.endIndex) < next.endIndex;
      return isEndHeadingGone ? [] : next;
    });
  }

  return new Plugin<readonly Section[]>({
    key,
    state: {
      init(_config, state) {
        const stored = memory.load();
        const ids = new Set(stored.length > 0 ? stored.map(idsAfterMoves(state)) : []);
        blocks = ids.size > 0 ? blocksOf(state) : [];
        return blocks.flatMap((block, index) => {
          const isFolded = ids.has(idOf(block) ?? '');
          return isFolded ? (sectionAt(state.doc, index) ?? []) : [];
        });
      },
      apply(tr, folds, _before, state) {
        const chosen = tr.getMeta(key) as readonly Section[] | undefined;
        if (chosen) return chosen;
        if (folds.length === 0 || !(tr.docChanged || tr.selectionSet)) return folds;
        let next = folds;
        if (tr.docChanged && isFromYjs(tr)) next = afterYjs(tr, folds, state);
        else if (tr.docChanged) next = folds.flatMap((old) => afterLocalEdit(tr, old));
        // Whoever selects everything knows that it includes what is folded.
        if (tr.selection instanceof AllSelection) return next;
        return next.filter((fold) => !reachesInto(fold, tr.selection));
      },
    },
    view(view) {
      const idsIn = (state: EditorState) =>
        foldsIn(state).flatMap(({ index }) => idOf(blocks[index]) ?? []);
      let saved = idsIn(view.state).join();
      return {
        update({ state }, before) {
          if (foldsIn(state) === foldsIn(before)) return;
          blocks = foldsIn(state).length > 0 ? blocksOf(state) : [];
          const ids = idsIn(state);
          const joined = ids.join();
          if (joined === saved) return;
          saved = joined;
          memory.save(ids);
        },
      };
    },
  });
}

/** Sets the folds, and moves a selection that they would hide to the heading above it. */
function withFolds({ tr, selection }: EditorState, folds: readonly Section[]) {
  const sorted = folds.toSorted((a, b) => a.index - b.index);
  const outermost = sorted.find((fold) => reachesInto(fold, selection));
  if (outermost) tr.setSelection(TextSelection.create(tr.doc, outermost.from - 1));
  return tr.setMeta(key, sorted);
}

const unfold =
  (isOpened: (fold: Section) => boolean): Command =>
  (state, dispatch) => {
    const kept = foldsIn(state).filter((fold) => !isOpened(fold));
    if (kept.length === foldsIn(state).length) return false;
    dispatch?.(state.tr.setMeta(key, kept));
    return true;
  };

export const unfoldAll = unfold(() => true);

export const unfoldAt = (pos: number) => unfold((fold) => fold.from <= pos && pos < fold.to);

export const toggleSection =
  (section: Section | undefined): Command =>
  (state, dispatch) => {
    if (!section) return false;
    if (!unfold(({ index }) => index === section.index)(state, dispatch)) {
      dispatch?.(withFolds(state, [...foldsIn(state), section]));
    }
    return true;
  };

export const toggleFold: Command = (state, dispatch) =>
  toggleSection(sectionAround(state.doc, state.selection.from))(state, dispatch);

/**
 * Moves the cursor out of any fold, and keeps the fold shut. It is for a note that opens with its
 * cursor in one.
 */
export const leaveFolds: Command = (state, dispatch) => {
  if (!foldsIn(state).some((fold) => reachesInto(fold, state.selection))) return false;
  dispatch?.(withFolds(state, foldsIn(state)));
  return true;
};

/** Delete at the end of a folded heading only unfolds it, so that nothing hidden is deleted. */
export const unfoldBeforeDeleting: Command = (state, dispatch) => {
  const { empty, head } = state.selection;
  return empty && unfold(({ from }) => from === head + 1)(state, dispatch);
};

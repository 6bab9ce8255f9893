import type { Node } from 'prosemirror-model';
import { CLUSTER, fold } from '../../shared/notes/search-text.js';
import { shownLabel } from './note-links/titles.js';

/** A match in the label of a link to a note, or of a file, is the whole of that, and is not replaced. */
export type Match = { from: number; to: number; isLabel?: boolean };

/**
 * `loose` is blind to case and accents. So is `result`, which like the search of all notes also
 * takes part of a character, such as one s of ß: that is worth showing, but not safe to replace.
 */
export type MatchMode = 'exact' | 'loose' | 'result';

function occurrences(text: string, terms: readonly string[]) {
  const found: Match[] = [];
  for (const term of terms.filter(Boolean)) {
    for (let at = text.indexOf(term); at >= 0; at = text.indexOf(term, at + term.length)) {
      found.push({ from: at, to: at + term.length });
    }
  }
  return found.sort((a, b) => a.from - b.from || b.to - a.to);
}

function foldedOccurrences(text: string, terms: readonly string[], mode: MatchMode) {
  const folded = fold(text);
  if (!terms.some((term) => folded.includes(term))) return [];
  if (/^[ -~\n]*$/.test(text)) return occurrences(folded, terms);

  // Folding changes lengths, so each folded unit remembers the character that it came from.
  const sources: Match[] = [];
  let joined = '';
  for (const { 0: cluster, index } of text.matchAll(CLUSTER)) {
    const source = { from: index, to: index + cluster.length };
    joined += fold(cluster);
    while (sources.length < joined.length) sources.push(source);
  }
  return occurrences(joined, terms).flatMap(({ from, to }) => {
    const [first, last] = [sources[from], sources[to - 1]];
    const isPartial = first === sources[from - 1] || last === sources[to];
    if (!first || !last || (isPartial && mode !== 'result')) return [];
    return [{ from: first.from, to: last.to }];
  });
}

/** Lists the matches in one line of text, in order. They may overlap. */
export function createLineMatcher(terms: readonly string[], mode: MatchMode) {
  const foldedTerms = terms.map(fold);
  return (text: string) =>
    mode === 'exact' ? occurrences(text, terms) : foldedOccurrences(text, foldedTerms, mode);
}

/** Lists a document's matches in order, none overlapping. It reads each block only once. */
export function createMatcher(terms: readonly string[], mode: MatchMode) {
  const matchLine = createLineMatcher(terms, mode);
  const known = new WeakMap<Node, Match[]>();

  function matchesIn(block: Node) {
    const found: Match[] = matchLine(block.textBetween(0, block.content.size, null, '\n'));
    block.forEach((child, from) => {
      const label = shownLabel(child);
      if (label && matchLine(label).length > 0) found.push({ from, to: from + 1, isLabel: true });
    });
    found.sort((a, b) => a.from - b.from);
    known.set(block, found);
    return found;
  }

  return (doc: Node) => {
    const matches: Match[] = [];
    doc.descendants((node, pos) => {
      if (!node.isTextblock) return true;
      for (const { from, to, isLabel } of known.get(node) ?? matchesIn(node)) {
        const match = { from: pos + 1 + from, to: pos + 1 + to, isLabel };
        if (match.from >= (matches.at(-1)?.to ?? 0)) matches.push(match);
      }
      return false;
    });
    return matches;
  };
}

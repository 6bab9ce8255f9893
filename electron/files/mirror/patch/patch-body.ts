// Puts a note's changes into the body of its file, and leaves the other lines as they are.
import { Fragment, type Node } from 'prosemirror-model';
import { findLabels } from '../../../../shared/richtext/markdown/write-blocks.js';
import { toMarkdown } from '../../../../shared/richtext/markdown/index.js';
import type { HidesDefinition } from '../../../../shared/richtext/markdown/link-definitions.js';
import { schema } from '../../../../shared/richtext/schema.js';
import { withPaths } from '../../note-file/write.js';
import { alignNodes } from '../merge-blocks.js';
import { hideDefinitionsNotIn } from '../orphaned-definitions.js';
import { findHabits } from './habits.js';
import { splitLines, toNormalText, type Line } from './lines.js';
import { createSpeller, findSpellings, type Targets } from './link-spellings.js';
import type { Reach } from './pair-blocks.js';
import { patchBlocks } from './patch-blocks.js';
import { findSources, linesOutside } from './sources.js';
import { withoutEmptyFragments } from './written-link.js';

export type BodyOptions = {
  /** Parses a body. */
  read: (markdown: string, hidesDefinition?: HidesDefinition) => Promise<Node>;
  targets: Targets;
  /** Russet wrote the file. */
  isOwn: boolean;
  removedLines: readonly string[];
};

/** Blank lines between a list's items do not show in a note. */
function withTightLists(node: Node): Node {
  if (node.isTextblock || node.isLeaf) return node;
  const attrs = node.type === schema.nodes.list ? { ...node.attrs, loose: null } : node.attrs;
  return node.type.create(attrs, Fragment.from(node.children.map(withTightLists)));
}

/** The same for two documents if they say the same. */
const meaningOf = (doc: Node) => withoutEmptyFragments(toMarkdown(withTightLists(doc)));

/** Of a file's labels, those that no edit can remove, as the note does not show their definitions. */
function lastingLabels(labels: readonly string[], definitions: readonly Line[], before: Node) {
  const shown = findLabels(before);
  const definitionText = toNormalText(definitions).toUpperCase();
  return labels.filter((label) => !shown.includes(label) || definitionText.includes(`[${label}]:`));
}

/** The top-level blocks of `doc` that `readBack` lacks. */
function findMisread(doc: Node, readBack: Node) {
  const meaningOfBlock = (block: Node) => meaningOf(doc.type.create(null, block));
  const indexes = alignNodes(readBack.children, doc.children);
  return doc.children.filter((block, at) => {
    const found = readBack.maybeChild(indexes[at] ?? -1);
    return !found || meaningOfBlock(found) !== meaningOfBlock(block);
  });
}

/**
 * The ways to write an edit, the most sparing first. An edit can change how another block reads, as when
 * it follows a fence that is never closed. With `mendsMisread`, each block that the attempt before
 * it misread is written afresh from then on.
 */
const ATTEMPTS: { reach: Reach; mendsMisread?: boolean; dropsSpellings?: boolean }[] = [
  { reach: 'words' },
  { reach: 'lines' },
  { reach: 'blocks' },
  { reach: 'lines', mendsMisread: true },
  { reach: 'lines', mendsMisread: true, dropsSpellings: true },
  { reach: 'blocks', mendsMisread: true, dropsSpellings: true },
];

/**
 * The lines for `doc`, given the old `lines` and the document that they read as. Each attempt is checked
 * by reading it back, and the first that reads right is taken. If none does, no line is kept, and
 * `isRewritten` is true.
 */
export async function patchBody(
  lines: readonly Line[],
  before: Node,
  doc: Node,
  { read, targets, isOwn, removedLines }: BodyOptions,
) {
  if (before.eq(doc)) return { lines, isRewritten: false };
  const { root, labels } = findSources(before, lines);
  const definitions = labels.length > 0 ? linesOutside(root, lines) : [];
  const withRemoved = [...lines, ...removedLines.map((text) => ({ text }))];
  const spellings = await findSpellings(withRemoved, definitions, read);
  const file = {
    lines,
    habits: findHabits(root, lines),
    labels: [...lastingLabels(labels, definitions, before), ...findLabels(doc)],
  };
  const rewrite = () =>
    withPaths(toMarkdown(doc), doc, { note: targets.pathTo, file: targets.pathTo });
  const wanted = meaningOf(doc);
  const misread = new Set<Node>();
  let readBack = doc;
  let rewritten: string | undefined;

  for (const { reach, mendsMisread, dropsSpellings } of ATTEMPTS) {
    if (mendsMisread) for (const block of findMisread(doc, readBack)) misread.add(block);
    const speller = createSpeller(dropsSpellings ? [] : spellings, targets, isOwn);
    const patched = patchBlocks(doc, root, { ...file, speller }, { reach, misread });
    readBack = await read(toNormalText(patched), hideDefinitionsNotIn(doc));
    const meaning = meaningOf(readBack);
    if (meaning === wanted) return { lines: patched, isRewritten: false };
    // Markdown cannot hold every document exactly, so it is enough to do as well as a rewrite.
    rewritten ??= meaningOf(await read(rewrite()));
    if (meaning === rewritten) return { lines: patched, isRewritten: false };
  }
  return { lines: splitLines(rewrite()).map(({ text }): Line => ({ text })), isRewritten: true };
}

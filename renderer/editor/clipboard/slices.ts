// How pasted content meets the text around the cursor.
import { Fragment, Slice, type Node, type ResolvedPos } from 'prosemirror-model';
import type { Selection } from 'prosemirror-state';
import { MAX_DEPTH } from '../../../shared/richtext/compatibility.js';
import { flattenBlocks, isDeeperThan } from '../../../shared/richtext/html/depth.js';
import { schema } from '../../../shared/richtext/schema.js';
import { itemAt } from '../lists.js';
import { isBody, joiningItems } from './items.js';
import { splitAtBreaks } from './lines.js';

const { paragraph, list, horizontal_rule: rule } = schema.nodes;

/** A paragraph for each line. ProseMirror's own way would drop the empty ones. */
export function linesToSlice(text: string, $context: ResolvedPos) {
  const toParagraph = (line: string) =>
    paragraph.create(null, line ? schema.text(line, $context.marks()) : null);
  return new Slice(Fragment.from(text.split(/\r\n|\r|\n/).map(toParagraph)), 1, 1);
}

/**
 * Body text at either end joins the line that it lands in, and so does a lone heading. Items join
 * a list that they land in. Any other block stays whole.
 */
export function docToSlice(doc: Node, { $from, $to }: Selection) {
  const item = itemAt($from);
  // Other programs often end a line with a break, and in a list each line is to be an item.
  if (item && doc.children.every(isBody)) {
    return new Slice(Fragment.from(doc.children.flatMap(splitAtBreaks)), 1, 1);
  }
  // The cursor would select a rule at the end, and the next keystroke would replace it.
  const content =
    doc.lastChild?.type === rule ? doc.content.addToEnd(paragraph.create()) : doc.content;
  const { firstChild: first, lastChild: last, childCount } = content;
  const isAmidText = $from.parentOffset > 0 || $to.parentOffset < $to.parent.content.size;
  if (childCount === 1 && first?.type === paragraph && isAmidText) return new Slice(content, 1, 1);
  if (childCount === 1 && first?.type === list && item) {
    return Slice.maxOpen(Fragment.from(joiningItems(first, item)), false);
  }
  return new Slice(content, isBody(first) ? 1 : 0, isBody(last) ? 1 : 0);
}

/**
 * If several copied blocks start with a heading and are pasted on an empty line, the heading stays
 * a heading.
 */
export function keepHeading(slice: Slice, { $from }: Selection) {
  const { content, openStart, openEnd } = slice;
  const startsWithHeading =
    openStart === 1 && content.childCount > 1 && content.firstChild?.attrs.level;
  const isOnEmptyLine = $from.parent.content.size === 0;
  return startsWithHeading && isOnEmptyLine ? new Slice(content, 0, openEnd) : slice;
}

/** Flattens content that would lie deeper than `MAX_DEPTH` if it were put at a position. */
export function fitDepth(slice: Slice, { depth }: ResolvedPos) {
  if (!isDeeperThan(slice.content, MAX_DEPTH - depth)) return slice;
  return Slice.maxOpen(Fragment.from(flattenBlocks(slice.content)));
}

/** Whether a slice fits the schema. Any web page can copy HTML that claims to be Russet's. */
export function isValid({ content }: Slice) {
  try {
    content.forEach((node) => node.check());
    return true;
  } catch {
    return false;
  }
}

import { DOMSerializer, type Node } from 'prosemirror-model';
import { schema } from '../../../shared/richtext/schema.js';
import { BLOCK_ID, TAGGED_TEXT } from '../../../shared/richtext/small-marks.js';
import { colouredRuns } from './colours.js';
import { createSpan, editOnClick, type Preview } from './preview.js';

/** The previews of superscripts, subscripts and keys. */
export function findTaggedText(block: Node, prose: string): Preview[] {
  return [...prose.matchAll(TAGGED_TEXT)].flatMap(({ 0: source, 1: tag = '', index: from }) => {
    const to = from + source.length;
    const closerLength = `</${tag}>`.length;
    const inside = block.content.cut(from + `<${tag}>`.length, to - closerLength);
    if (inside.content.some(({ isText }) => !isText)) return [];
    const preview: Preview = {
      from,
      to,
      key: `${tag} ${JSON.stringify(inside)}`,
      draw(drawing) {
        const element = document.createElement(tag);
        element.append(DOMSerializer.fromSchema(schema).serializeFragment(inside));
        editOnClick(element, drawing, closerLength);
        return element;
      },
    };
    return preview;
  });
}

const drawNothing = () => createSpan('');

/** Each hides a highlight's dot, and colours what follows it. */
export function findColours(block: Node, prose: string): Preview[] {
  if (prose === '') return [];
  return colouredRuns(block).map(({ from, dotEnd, to, colour }) => ({
    from,
    to: dotEnd,
    key: 'colour',
    styled: { from, to, className: `marker-${colour}` },
    draw: drawNothing,
  }));
}

export function findBlockId(prose: string): Preview | undefined {
  const found = BLOCK_ID.exec(prose);
  return found ? { from: found.index, to: prose.length, key: 'id', draw: drawNothing } : undefined;
}

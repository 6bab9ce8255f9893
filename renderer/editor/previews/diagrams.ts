import { messageOf } from '../../../shared/workspace/errors.js';
import { createSpan, editOnClick, showFailure, type Drawing, type Preview } from './preview.js';

/** While its source is being typed, a diagram is drawn again after a pause of this length. */
const PAUSE_MS = 250;

/** What each editor's open diagram last showed. It stays on show until the next is drawn. */
const lastOpen = new WeakMap<Drawing['view'], Element>();

async function fill(element: HTMLElement, source: string) {
  try {
    const { drawDiagram } = await import('./draw-diagram.js');
    element.replaceChildren(await drawDiagram(source));
    delete element.dataset.state;
  } catch (error) {
    const [reason = ''] = messageOf(error).split('\n');
    showFailure(element, source, reason);
  }
}

function draw(source: string, drawing: Drawing) {
  const { view, isOpen } = drawing;
  const element = createSpan('diagram preview-block');
  element.dataset.state = 'loading';
  editOnClick(element, drawing);
  const previous = lastOpen.get(view);
  const isBeingTyped = isOpen && previous?.isConnected;
  if (isBeingTyped) {
    element.append(...[...previous.children].map((child) => child.cloneNode(true)));
    setTimeout(() => element.isConnected && fill(element, source), PAUSE_MS);
  } else {
    element.append(createSpan('preview-raw', source));
    void fill(element, source);
  }
  if (isOpen) lastOpen.set(view, element);
  return element;
}

/** The preview of a block of code whose language is `mermaid`. */
export const diagramPreview = (source: string): Preview => ({
  from: 0,
  to: source.length,
  key: `diagram ${source}`,
  isBlock: true,
  draw: (drawing) => draw(source, drawing),
});

// What has been filled into a form, which a browser shows although it is not an element's text.
import type { Element } from 'domhandler';
import { forEachElement, lineIn, tagSet } from './tree.js';

/** The value of these kinds of `<input>` is a button's label, a secret, or not shown. */
const NO_CONTENT = tagSet('button checkbox file hidden image password reset submit');

function readInput({ attribs }: Element) {
  const type = attribs.type?.toLowerCase() ?? 'text';
  if (type === 'radio') return attribs.checked === undefined ? '○' : '◉';
  return NO_CONTENT.has(type) ? '' : (attribs.value ?? '');
}

/** A menu in which nothing was chosen holds no answer. */
function readSelect({ children }: Element) {
  const chosen: string[] = [];
  forEachElement(children, (option) => {
    if (option.name === 'option' && 'selected' in option.attribs) chosen.push(lineIn(option));
  });
  return chosen.join(', ');
}

function readGauge(gauge: Element) {
  const { value, max } = gauge.attribs;
  return lineIn(gauge) || (value && max ? `${value}/${max}` : (value ?? ''));
}

/** The text that a field shows, or `undefined` for any other element. */
export function readField(element: Element) {
  switch (element.name) {
    case 'input':
      return readInput(element);
    case 'select':
      return readSelect(element);
    case 'meter':
    case 'progress':
      return readGauge(element);
    default:
      return undefined;
  }
}

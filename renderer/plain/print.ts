import { detectDirection, type Direction } from '../../shared/text-direction.js';

/** The whole text, with each line on the side that it has in the editor. */
export function printableText(text: string) {
  const page = Object.assign(document.createElement('pre'), { className: 'print-plain' });
  let direction: Direction = 'ltr';
  for (const line of text.split(/(?<=\n)/)) {
    direction = detectDirection(line) ?? direction;
    const element = Object.assign(document.createElement('div'), { textContent: line });
    if (direction === 'rtl') element.dir = direction;
    page.append(element);
  }
  return page;
}

import { detectDirection } from '../shared/text-direction.js';
import { fitTablesToPage } from './print-tables.js';

const MAX_FOOTER_LENGTH = 70;

/** The title as a CSS string, short enough for one line of the page's footer. */
function footerText(title: string) {
  const letters = [...title];
  const isLong = letters.length > MAX_FOOTER_LENGTH;
  const shown = isLong ? `${letters.slice(0, MAX_FOOTER_LENGTH).join('')}…` : title;
  // The footer runs left to right. These marks give a title a direction of its own.
  const directed = detectDirection(title) === 'rtl' ? `\u2067${shown}\u2069` : shown;
  return `"${CSS.escape(directed)}"`;
}

/** While `print` runs, the page prints as a copy of this content and nothing else. */
export async function printOnly<TResult>(
  { content, title }: { content: Element; title: string },
  print: () => Promise<TResult>,
) {
  const printout = Object.assign(document.createElement('div'), {
    className: 'print-sheet',
    inert: true,
  });
  printout.append(content.cloneNode(true));
  fitTablesToPage(printout);
  document.body.append(printout);

  // Chromium names the PDF and the print job after the page.
  const windowTitle = document.title;
  document.title = title;
  const { style } = document.documentElement;
  style.setProperty('--print-title', footerText(title));
  try {
    // The copy's pictures load anew, and one that is not ready would be left out.
    await Promise.allSettled([...printout.querySelectorAll('img')].map((image) => image.decode()));
    return await print();
  } finally {
    printout.remove();
    style.removeProperty('--print-title');
    document.title = windowTitle;
  }
}

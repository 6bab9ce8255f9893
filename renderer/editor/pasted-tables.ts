const BLOCKS = 'p, div, h1, h2, h3, h4, h5, h6, ul, ol, li, blockquote, pre, hr, br';
const TABLE_PARTS = 'table, thead, tbody, tfoot, caption, colgroup';

function createTab(inert: Document) {
  const tab = Object.assign(inert.createElement('span'), { textContent: '\t' });
  // Otherwise the parser would collapse it to a space.
  tab.style.whiteSpace = 'pre';
  return tab;
}

function toLine({ cells, ownerDocument: inert }: HTMLTableRowElement) {
  // A lone cell is page layout, as in an email, so its blocks stay as they are.
  const isLayout = cells.length === 1;
  const line = inert.createElement(isLayout ? 'div' : 'p');
  for (const [at, cell] of [...cells].entries()) {
    if (!isLayout) {
      for (const block of cell.querySelectorAll(BLOCKS))
        block.replaceWith(' ', ...block.childNodes, ' ');
      cell.innerHTML = cell.innerHTML.trim();
    }
    line.append(...(at > 0 ? [createTab(inert)] : []), ...cell.childNodes);
  }
  return line;
}

/** Notes have no tables, so each row becomes a paragraph with tabs between its cells. */
export function tablesToLines(html: string) {
  if (!/<tr[\s>]/i.test(html)) return html;
  // Nothing in a template's own document loads or runs.
  const template = Object.assign(document.createElement('template'), { innerHTML: html });
  // Innermost first, so that a table in a cell is already text.
  for (const part of [...template.content.querySelectorAll(`tr, ${TABLE_PARTS}`)].reverse()) {
    if (part instanceof HTMLTableRowElement) part.replaceWith(toLine(part));
    else part.replaceWith(...part.childNodes);
  }
  return template.innerHTML;
}

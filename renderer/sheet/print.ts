import { directionOfSheet } from './direction.js';
import type { Grid } from './grid.js';

function printableTable(grid: Grid) {
  const table = document.createElement('table');
  table.dir = directionOfSheet(grid);
  const body = table.createTBody();
  const last = { row: grid.last('row'), column: grid.last('column') };
  grid.read({ first: { row: 0, column: 0 }, last }).forEach((cells, at) => {
    const row = body.appendChild(document.createElement('tr'));
    for (const textContent of cells) {
      row.append(Object.assign(document.createElement(at === 0 ? 'th' : 'td'), { textContent }));
    }
  });
  return table;
}

/** The whole sheet as a table, under its name if it has one. */
export function printableSheet(grid: Grid, name: string) {
  const page = Object.assign(document.createElement('div'), { className: 'print-cells' });
  if (name) {
    page.append(Object.assign(document.createElement('h1'), { textContent: name, dir: 'auto' }));
  }
  page.append(printableTable(grid));
  return page;
}

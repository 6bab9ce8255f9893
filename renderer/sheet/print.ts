import type { Grid } from './grid.js';

/** The whole sheet as a table, whose head repeats on each page. */
export function printableTable(grid: Grid) {
  const table = Object.assign(document.createElement('table'), { className: 'print-table' });
  const [head, body] = [table.createTHead(), table.createTBody()];
  const last = { row: grid.last('row'), column: grid.last('column') };
  grid.read({ first: { row: 0, column: 0 }, last }).forEach((cells, at) => {
    const row = document.createElement('tr');
    for (const textContent of cells)
      row.append(Object.assign(document.createElement(at === 0 ? 'th' : 'td'), { textContent }));
    (at === 0 ? head : body).append(row);
  });
  return table;
}

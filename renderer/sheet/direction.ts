import { detectDirection, type Direction } from '../../shared/text-direction.js';
import type { Grid } from './grid.js';

/** The side that a sheet's columns start from, by the first letter in its names or first row. */
export function directionOfSheet(grid: Grid): Direction {
  for (const row of [0, 1]) {
    for (let column = 0; column < grid.count('column'); column += 1) {
      const direction = detectDirection(grid.get({ row, column }));
      if (direction) return direction;
    }
  }
  return 'ltr';
}

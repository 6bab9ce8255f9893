import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempDir } from './temp.js';

/** Writes files by name into a new folder, and returns their paths. */
export function writeFiles(files) {
  const dir = tempDir();
  return Object.entries(files).map(([name, bytes]) => {
    writeFileSync(join(dir, name), bytes);
    return join(dir, name);
  });
}

/** Drops real files near the foot of an element, as a file manager would. */
export async function drop({ page }, target, files, whileOver) {
  const { x, y, width, height } = await target.boundingBox();
  const session = await page.context().newCDPSession(page);
  const where = { x: x + width / 2, y: y + height - 20 };
  const data = { items: [], files, dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop']) {
    if (type === 'drop') await whileOver?.();
    await session.send('Input.dispatchDragEvent', { type, ...where, data });
  }
}

// Files in the folder that are not Markdown, but hold the paths of notes: Obsidian's canvases, and the
// settings of a site generator.
import { writeFileSync } from 'node:fs';
import { writeWhole } from '../../../node/writing.js';
import type { Context } from './context.js';
import { afterMove, readFile } from './disk.js';

const CANVAS = /\.canvas$/;
const MAY_NAME_NOTES = /\.(canvas|base|ya?ml|toml)$/;
/** A canvas is JSON. Each card that shows a file has its path, from the top of the folder. */
const PATH_ON_CANVAS = /(?<="file"\s*:\s*)"(?:\\.|[^"\\])*"/g;

function* readAll({ pathsByName, fullPath }: Context, pattern: RegExp) {
  for (const [name, paths] of pathsByName) {
    for (const path of pattern.test(name) ? paths : []) {
      try {
        yield { path, text: readFile(fullPath(path)).bytes.toString() };
      } catch {
        // It has gone, or is too large to be such a file.
      }
    }
  }
}

export function isNamedInOtherFile(context: Context, name: string) {
  for (const { text } of readAll(context, MAY_NAME_NOTES)) {
    if (text.includes(name)) return true;
  }
  return false;
}

/** Leads the cards on each canvas to where this round has moved their files, and changes nothing else. */
export async function correctCanvases(context: Context) {
  const moves = context.recentMoves.splice(0);
  if (moves.length === 0) return;
  function correct(quoted: string) {
    const path = JSON.parse(quoted) as string;
    const now = moves.reduce(afterMove, path);
    return now === path ? quoted : JSON.stringify(now);
  }
  for (const { path, text } of readAll(context, CANVAS)) {
    try {
      const corrected = text.replace(PATH_ON_CANVAS, correct);
      if (corrected === text) continue;
      await writeWhole(context.fullPath(path), (to) => writeFileSync(to, corrected));
    } catch (error) {
      context.fail(path, error);
    }
  }
}

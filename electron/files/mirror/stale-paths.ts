// When Russet moves a file or a directory, links to and from it can go dead, or come to lead to another
// file of the same name. The files that may have such links are marked at once, and corrected when they
// are next written.
import { posix } from 'node:path';
import { nameKey, relativePath } from '../note-file/layout.js';
import type { Base, Links } from './base.js';
import type { Context } from './context.js';
import { afterMove, isUnder, nameOf, namesIn, parentOf, statOf, type Move } from './disk.js';
import { createFinder } from './find-target.js';
import type { FileRecord } from './records.js';
import { rememberName } from './scan.js';
import { stemKey } from './uses.js';
import { replaceReferences } from './written-references.js';

/** Call it once the records have the new paths. */
export function markStalePaths(context: Context, move: Move) {
  const { records, due, pathsByName } = context;
  context.recentMoves.push(move);
  const isDirectory = !records.byPath.has(move.to);
  const formerPaths = isDirectory
    ? [...pathsByName.values()].flatMap((paths) =>
        [...paths].filter((path) => isUnder(path, move.from)),
      )
    : [move.from];
  for (const path of formerPaths) rememberName(context, afterMove(path, move));
  const names = new Set([move.from, ...formerPaths].map(stemKey));

  for (const { record, uses } of records.allUses()) {
    const path = record.path ?? '';
    if (!isUnder(path, move.to) && !uses.mentions.some((name) => names.has(name))) continue;
    const hasMovedFiles = uses.files.some((file) => file.path && isUnder(file.path, move.from));
    const base = hasMovedFiles && records.baseOf(record);
    if (base) {
      for (const link of Object.values(base.links)) {
        if ('hash' in link && link.path) link.path = afterMove(link.path, move);
      }
      records.saveBase(record, base);
    }
    const formerPath = afterMove(path, { from: move.to, to: move.from });
    const { directory = parentOf(formerPath), moves = [] } = record.stale ?? {};
    records.save({ ...record, stale: { directory, moves: [...moves, move] } });
    due.add(record.id);
  }
}

/** A file's text and links, with each reference that the moves have led astray corrected. */
export function correctPaths(
  context: Context,
  path: string,
  base: Pick<Base, 'text' | 'links'>,
  { directory: formerDirectory, moves }: NonNullable<FileRecord['stale']>,
) {
  const { records, fullPath } = context;
  const { find } = createFinder(context, path);
  const directory = parentOf(path);
  const fromHere = (target: string) => relativePath(namesIn(directory), namesIn(target)).join('/');

  /** Where what was at a path is now, if anything was. Like the path, it may lack its `.md`. */
  function follow(former: string) {
    if (former.startsWith('..')) return undefined;
    for (const extension of ['', '.md']) {
      const now = moves.reduce(afterMove, former + extension);
      if (statOf(fullPath(now))?.isFile()) return now.slice(0, now.length - extension.length);
    }
    const now = moves.reduce(afterMove, former);
    return statOf(fullPath(now))?.isDirectory() ? now : undefined;
  }

  /** A path may start at its file, or at the top of the folder. */
  function correctPath(reference: string) {
    const near = reference.startsWith('/')
      ? undefined
      : follow(posix.join(formerDirectory, reference));
    const endSlash = reference.endsWith('/') ? '/' : '';
    if (near && posix.join(directory, reference) === near) return undefined;
    if (near) return (fromHere(near.replace(/^\.(\/|$)|\/$/, '')) || '.') + endSlash;
    const [, slash = '', fromTop = ''] = /^(\/?)(.*)/s.exec(reference) ?? [];
    const now = follow(posix.normalize(fromTop));
    return now && now !== posix.normalize(fromTop) ? slash + now : undefined;
  }

  function correctName(reference: string, link: Links[string] | undefined) {
    if (!link) return reference.includes('/') ? correctPath(reference) : undefined;
    const place = 'id' in link ? records.files.get(link.id)?.path : link.path;
    if (!place) return undefined;
    const target = /\.md$/i.test(reference) ? place : place.replace(/\.md$/i, '');
    const found = find(reference, 'name');
    const foundPlace = found?.kind === 'note' ? records.files.get(found.id)?.path : found?.path;
    // Russet finds a file whatever directories a link names, but other programs do not.
    const hasRightDirectories =
      !reference.includes('/') ||
      nameKey(`/${target}`).endsWith(nameKey(`/${reference}`)) ||
      posix.join(directory, reference) === target;
    if (foundPlace === place && hasRightDirectories) return undefined;
    return target === nameOf(target) ? fromHere(target) : target;
  }

  const links: Links = { ...base.links };
  const text = replaceReferences(base.text, (reference, by) => {
    const link = base.links[`${by} ${reference}`];
    const corrected = by === 'path' ? correctPath(reference) : correctName(reference, link);
    if (corrected && link) links[`${by} ${corrected}`] = link;
    return corrected;
  });
  return { text, links };
}

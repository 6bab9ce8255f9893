import { PERSONAL_SPACE, rootFolderOf } from '../../shared/notes/space-ids.js';
import type { SpaceId } from '../../shared/notes/workspace.js';
import type { AppParts } from './app-parts.js';

/** Runs `move`, after a word of warning if it changes who can see the things moved. */
export async function moveWithWarning(
  { sync, folders, overlays }: AppParts,
  {
    what,
    from,
    to,
    move,
  }: { what: string; from: SpaceId[]; to: SpaceId | undefined; move: () => Promise<unknown> },
) {
  const isCrossing = from.some((id) => id !== (to ?? PERSONAL_SPACE));
  if (isCrossing) await sync.refresh();

  /** The quoted name of the shared folder that a space holds, if it holds one. */
  function sharedFolderName(id: SpaceId | undefined) {
    const share = sync.shareOf(id);
    if (share?.state !== 'shared' || share.kind !== 'folder') return undefined;
    return `“${folders.nameOf(rootFolderOf(share.id))}”`;
  }

  const entered = isCrossing ? sharedFolderName(to) : undefined;
  const left = from
    .filter((id) => id !== to)
    .map(sharedFolderName)
    .find(Boolean);
  if (!entered && !left) return move();

  const warnings: string[] = [];
  if (entered) {
    warnings.push(
      `Whoever has the link to ${entered} will be able to read and edit what you move.`,
    );
  }
  if (left) {
    warnings.push(
      `The others in ${left} will no longer have what you move, except as a copy in Recently Deleted.`,
    );
  }

  overlays.open({
    kind: 'confirm',
    title: entered ? `Move ${what} to a shared folder?` : `Move ${what} out of a shared folder?`,
    detail: warnings.join(' '),
    action: 'Move',
    isHarmless: true,
    run: move,
  });
}

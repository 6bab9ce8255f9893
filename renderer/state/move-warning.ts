import { PERSONAL_SPACE, rootFolderOf } from '../../shared/notes/space-ids.js';
import type { SpaceId } from '../../shared/notes/workspace.js';
import type { AppParts } from './app.js';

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
  const sharedFolder = (id: SpaceId | undefined) => {
    const share = sync.shareOf(id);
    return share?.state === 'shared' && share.kind === 'folder'
      ? `“${folders.nameOf(rootFolderOf(share.id))}”`
      : undefined;
  };
  const entered = isCrossing && sharedFolder(to);
  const left = from
    .filter((id) => id !== to)
    .map(sharedFolder)
    .find(Boolean);
  if (!entered && !left) return move();

  overlays.open({
    kind: 'confirm',
    title: entered ? `Move ${what} to a shared folder?` : `Move ${what} out of a shared folder?`,
    detail: [
      entered && `Whoever has the link to ${entered} will be able to read and edit what you move.`,
      left &&
        `The others in ${left} will no longer have what you move, except as a copy in Recently Deleted.`,
    ]
      .filter(Boolean)
      .join(' '),
    action: 'Move',
    isHarmless: true,
    run: move,
  });
}

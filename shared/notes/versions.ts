/** What was about to happen when a version was taken. `overwrite`: words typed here were about to be lost to another device's change. */
export type VersionReason = 'edit' | 'deletion' | 'conversion' | 'merge' | 'overwrite' | 'restore';

export type Version = { id: number; time: number; reason: VersionReason };

/** Text in runs, by whether the version, the present note or both have it. */
export type Changes = { text: string; kind: 'kept' | 'removed' | 'added' }[];

const [HOUR, DAY] = [60 * 60 * 1000, 24 * 60 * 60 * 1000];

// From each age on, one version is kept for each stretch of this length.
const SPACING = [
  [90 * DAY, 7 * DAY],
  [7 * DAY, DAY],
  [DAY, HOUR],
] as const;
/** How long a version that was taken to save something is safe from thinning. */
const SAFE_FOR = 30 * DAY;

/** The ids of the versions, given newest first, that are no longer worth keeping. */
export function findVersionsToDrop(versions: readonly Version[], now: number) {
  const filled = new Set<string>();
  return versions.flatMap(({ id, time, reason }) => {
    const spacing = SPACING.find(([age]) => now - time >= age)?.[1];
    // What was overwritten may exist nowhere else, and nobody chose to delete it.
    if (!spacing || reason === 'overwrite' || (reason !== 'edit' && now - time < SAFE_FOR)) {
      return [];
    }
    const stretch = `${spacing} ${Math.floor(time / spacing)}`;
    if (filled.has(stretch)) return [id];
    filled.add(stretch);
    return [];
  });
}

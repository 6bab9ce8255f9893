/**
 * What was about to happen when a version was taken. With `overwrite`, words typed here were about
 * to be lost to another device's change.
 */
export type VersionReason = 'edit' | 'deletion' | 'conversion' | 'merge' | 'overwrite' | 'restore';

export type Version = { id: number; time: number; reason: VersionReason };

/** Text in runs, by whether the version, the present note or both have it. */
export type Changes = { text: string; kind: 'kept' | 'removed' | 'added' }[];

const HOUR = 60 * 60 * 1000;
const DAY = 24 * HOUR;

// From each age on, one version is kept for each stretch of this length.
const SPACING = [
  { fromAge: 90 * DAY, length: 7 * DAY },
  { fromAge: 7 * DAY, length: DAY },
  { fromAge: DAY, length: HOUR },
];
/** How long a version that was taken to save something is safe from thinning. */
const SAFE_FOR = 30 * DAY;

/** The ids of the versions, given newest first, that are no longer worth keeping. */
export function findVersionsToDrop(versions: readonly Version[], now: number) {
  const filled = new Set<string>();
  return versions.flatMap(({ id, time, reason }) => {
    const age = now - time;
    const spacing = SPACING.find(({ fromAge }) => age >= fromAge)?.length;
    // What was overwritten may exist nowhere else, and nobody chose to delete it.
    const isSafe = reason === 'overwrite' || (reason !== 'edit' && age < SAFE_FOR);
    if (!spacing || isSafe) return [];
    const stretch = `${spacing} ${Math.floor(time / spacing)}`;
    if (filled.has(stretch)) return [id];
    filled.add(stretch);
    return [];
  });
}

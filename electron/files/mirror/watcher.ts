/** Gets the path that has changed, or no path when only a scan can tell what happened. */
export type OnChange = (path?: string) => void;

/** Reports changes in the directories that it has been given. */
export type Watcher = {
  /** Watches afresh, as a directory that was replaced keeps its path but not its watch. */
  add: (path: string) => void;
  /** Stops watching all other directories. */
  keepOnly: (paths: { has: (path: string) => boolean }) => void;
  /** False if changes can go unseen, as when the system has run out of watches. */
  isComplete: () => boolean;
  close: () => void;
};

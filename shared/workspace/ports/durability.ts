/** A commit survives a crash of the program at once. This is what makes it survive a power cut. */
export type Durability = {
  /** Resolves once all commits so far are on the physical disk. It does not block the thread. */
  syncToDisk: () => Promise<void>;
  /**
   * The checkpoint that another thread is making, if there is one. Bulk work waits for it, as the
   * database's write-ahead log can start afresh only if nothing is added meanwhile.
   */
  runningCheckpoint: () => Promise<void> | undefined;
};

const MB = 1024 * 1024;

/** For one chosen archive, with all those inside it. */
export const ARCHIVE = {
  bytes: 20 * 1024 * MB,
  entries: 500_000,
  depth: 3,
  /** How many times its own size it may unpack to, once that is more than `freeBytes`. */
  ratio: 200,
  freeBytes: 100 * MB,
};

/** HTML may be larger, as it often holds its pictures. */
export const NOTE_BYTES = { markdown: 20 * MB, html: 100 * MB };

export const inMegabytes = (bytes: number) => `${Math.round(bytes / MB).toLocaleString('en')} MB`;

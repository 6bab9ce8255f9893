export const TRASH_DAYS = 30;
export const MAX_FOLDER_NAME_LENGTH = 255;
export const MAX_SEARCH_LENGTH = 500;
/** For text that is written to a note in one go. */
export const MAX_TEXT_LENGTH = 10_000_000;
export const MAX_FILE_BYTES = 200 * 1024 * 1024;

/** Encrypting a locked note's file makes it a little longer. */
export const MAX_SEALED_FILE_BYTES = MAX_FILE_BYTES + 64 * 1024;
export const MIN_PASSWORD_LENGTH = 8;
export const MAX_PASSWORD_LENGTH = 1000;
/** Locked notes close after this long without use. */
export const LOCK_IDLE_MINUTES = 5;

export const describeTooLarge = (name: string) =>
  `“${name}” is larger than 200 MB, the most that a note can hold in one file.`;

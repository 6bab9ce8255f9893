export const TRASH_DAYS = 30;
export const MAX_FOLDER_NAME_LENGTH = 255;
export const MAX_SEARCH_LENGTH = 500;
/** For text that is written to a note in one go. */
export const MAX_TEXT_LENGTH = 10_000_000;
export const MAX_FILE_BYTES = 200 * 1024 * 1024;

export const describeTooLarge = (name: string) =>
  `“${name}” is larger than 200 MB, the most that a note can hold in one file.`;

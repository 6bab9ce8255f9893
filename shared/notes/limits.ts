export const TRASH_DAYS = 30;
export const MAX_FOLDER_NAME_LENGTH = 255;
export const MAX_SEARCH_LENGTH = 500;

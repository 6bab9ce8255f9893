/** All that the client stores is in this folder of the origin's private file system. */
export const STORAGE_FOLDER = 'russet';

/** The list's markup as it last was. The worker writes it, and the page reads it as it starts. */
export const FIRST_SCREEN_FILE = 'first-screen.html';

/** All that the client stores is in this folder of the origin's private file system. */
export const STORAGE_FOLDER = 'russet';

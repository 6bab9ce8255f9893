/** The database's `user_version`. */
export const FORMAT_VERSION = 1;

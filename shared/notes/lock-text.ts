export const LOCKED = 'That note is locked.';

export const NO_RESET =
  'A forgotten password cannot be reset, not even with your recovery key. The notes that it locks are then lost.';

export const WRONG_PASSWORD = 'That is not the password.';

export const OTHER_PASSWORD =
  'That note has another password, which was set on another device. Change one password to the other to have a single one again.';

/** Stands for a title that is not known without the password. */
export const UNTITLED_LOCKED_NOTE = 'Locked Note';

export const SHARED_CANNOT_LOCK =
  'Only a personal note can be locked. Move it out of the share, or stop sharing it.';

export const LOCKED_CANNOT_SHARE = 'A locked note cannot be shared. Remove its lock first.';

export const PASSWORDS_DIFFER = 'The two passwords are not the same.';

export const NO_PASSWORD_YET = 'There is no password yet. Locking a note sets it.';

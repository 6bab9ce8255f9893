/** What is stored, as `text`, unless that is under a keyring which cannot be opened now. */
export type StoredSecrets =
  { state: 'none' } | { state: 'locked' } | { state: 'open'; text: string };

/** Where a device keeps its secrets: one text, which only its user can read. */
export type SecretStore = {
  /** Whether anything is stored. It never makes the system prompt. */
  exists: () => boolean;
  /** Rejects if what is stored is damaged, or was sealed by another keyring. */
  read: () => Promise<StoredSecrets>;
  /** Resolves once the text is on the disk. With `keepsOld`, what it replaces is kept beside it. */
  write: (text: string, options: { keepsOld: boolean }) => Promise<void>;
};

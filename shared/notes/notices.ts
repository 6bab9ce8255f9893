// A notice tells a person what happened to a note while they were not looking. The window and the
// command word it in the same way.
import type { NoteId } from './workspace.js';

/**
 * - `unplaced`: a change from elsewhere replaced words that could not be put in the note.
 * - `doubled`: two people rearranged the same text at once.
 * - `removed`: another person took the note out of a share. The notice is on the copy that was kept.
 * - `left`: the note was in a share that this person left. The notice is on the copy that was kept.
 */
export const NOTICE_KINDS = ['unplaced', 'doubled', 'removed', 'left'] as const;

export type NoticeKind = (typeof NOTICE_KINDS)[number];

export type Notice = { id: number; kind: NoticeKind; noteId: NoteId; title: string };

/** Notices of one kind, newest first. There is at least one. */
export type NoticeGroup = { kind: NoticeKind; notices: Notice[] };

/** This device's unseen notices. */
export type Notices = {
  /** Does nothing if the note has an unseen notice of that kind. Safe inside a transaction. */
  add: (notice: Pick<Notice, 'kind' | 'noteId'>) => void;
  /** Newest first. */
  list: () => Notice[];
  dismiss: (ids: readonly number[]) => void;
};

export function groupNotices(notices: readonly Notice[]): NoticeGroup[] {
  const groups = NOTICE_KINDS.map((kind) => ({
    kind,
    notices: notices.filter((notice) => notice.kind === kind),
  }));
  return groups.filter((group) => group.notices.length > 0);
}

/** What happened, and what it means for the reader, in a sentence each. */
export function describeNotices({ kind, notices }: NoticeGroup) {
  const isOne = notices.length === 1;
  const notes = isOne
    ? `“${notices[0]?.title || 'New Note'}”`
    : `${notices.length.toLocaleString('en')} notes`;
  const kept = isOne
    ? 'A copy was put in Recently Deleted.'
    : 'Copies were put in Recently Deleted.';
  switch (kind) {
    case 'unplaced':
      return {
        summary: `A change from elsewhere replaced words in ${notes}.`,
        detail: 'The words are in Version History.',
      };
    case 'doubled':
      return {
        summary: `Two people rearranged the same text in ${notes}.`,
        detail: 'Some of it may be there twice.',
      };
    case 'removed':
      return { summary: `Someone removed ${notes} from a share.`, detail: kept };
    case 'left':
      return { summary: `You left a share that held ${notes}.`, detail: kept };
  }
}

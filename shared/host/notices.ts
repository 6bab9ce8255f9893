import type { Notices } from '../notes/notices.js';
import { createSignal, type Unsubscribe } from '../workspace/index.js';
import type { Storage } from './storage.js';

/** What the user has yet to be told. A notice lasts until it is dismissed, or its note is gone. */
export type HostNotices = Notices & {
  /** Calls back once a notice has been added or dismissed. */
  onChange: (listener: () => void) => Unsubscribe;
};

export function createNotices({
  writer,
  log,
  spaces,
  noticeTable,
  indexLookups,
}: Storage): HostNotices {
  const changes = createSignal();

  /** Queued, so that it needs no transaction of its own, and is retried if the disk is failing. */
  function write(change: () => boolean) {
    let hasChanged = false;
    writer.enqueue({
      run() {
        hasChanged = change();
      },
      onCommit() {
        if (hasChanged) changes.emit();
      },
    });
  }

  log.onChange(({ doc, kind }) => {
    if (kind !== 'removed' || doc === 'workspace' || spaces.holdsNote(doc)) return;
    write(() => noticeTable.removeAllFor(doc));
  });

  return {
    add: ({ kind, noteId }) => write(() => noticeTable.add(kind, noteId)),
    list() {
      writer.flush();
      return noticeTable.list().map((notice) => ({
        ...notice,
        title: indexLookups.note(notice.noteId)?.title ?? '',
      }));
    },
    dismiss: (ids) => write(() => noticeTable.remove(ids)),
    onChange: changes.subscribe,
  };
}

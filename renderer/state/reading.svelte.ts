// Has the words in attachments read in the background, whenever some are unread and nobody is typing.
// Only the main window does this.
import type { ReadingState } from '../../shared/notes/file-texts.js';
import type { Preferences } from '../../shared/notes/preferences.js';
import { messageOf } from '../../shared/workspace/errors.js';
import { createQueue } from '../../shared/workspace/queue.js';
import { fromKv, type KvSource } from '../../shared/workspace/svelte/from-kv.js';
import type { HostClient } from '../host/client.js';

const PAUSE_MS = 2000;

export function createReading(host: HostClient, preferences: KvSource<Preferences>) {
  const isOn = fromKv(preferences, 'readsAttachments');
  const languages = fromKv(preferences, 'readingLanguages');
  const queue = createQueue();
  let progress = $state<{ done: number; total: number }>();
  let skipped = $state.raw<ReadingState['skipped']>([]);
  let problem = $state<string>();
  let isUpToDate = $state(false);
  let lastKeyAt = 0;

  async function waitForPause() {
    const remainingMs = () => lastKeyAt + PAUSE_MS - performance.now();
    while (remainingMs() > 0) await new Promise((resolve) => setTimeout(resolve, remainingMs()));
  }

  async function refresh() {
    const state = await host.request('describeReading', {});
    skipped = state.skipped;
    isUpToDate = state.unread.length === 0;
    return state.unread;
  }

  async function readUnread(signal: AbortSignal) {
    const unread = await refresh();
    if (unread.length === 0 || signal.aborted) return;
    progress = { done: 0, total: unread.length };
    problem = undefined;
    try {
      const { readFiles } = await import('../file-contents/read-files.js');
      await readFiles(host, unread, {
        languages: languages.current,
        signal,
        waitForPause,
        onFileDone() {
          if (progress) progress.done += 1;
        },
      });
      await refresh();
    } catch (error) {
      problem = messageOf(error);
    } finally {
      progress = undefined;
    }
  }

  return {
    isOn,
    languages,
    /** Unset while there is nothing to read. */
    get progress() {
      return progress;
    },
    get isUpToDate() {
      return isUpToDate;
    },
    get skipped() {
      return skipped;
    },
    /** Why reading has stopped, where that is no file's fault. */
    get problem() {
      return problem;
    },
    refresh,
    /** Reads what is unread, now and as more comes, until the function that it returns is called. */
    start() {
      const stopping = new AbortController();
      const { signal } = stopping;
      let isDue = false;
      function readSoon() {
        if (isDue) return;
        isDue = true;
        void queue.run(async () => {
          await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
          isDue = false;
          if (!signal.aborted) await readUnread(signal);
        });
      }
      function noteKey() {
        lastKeyAt = performance.now();
      }
      addEventListener('keydown', noteKey, { capture: true, signal });
      const subscriptions = [host.on('filesAdded', readSoon), host.on('fileArrived', readSoon)];
      readSoon();
      return () => {
        stopping.abort();
        for (const unsubscribe of subscriptions) unsubscribe();
      };
    },
  };
}

export type Reading = ReturnType<typeof createReading>;

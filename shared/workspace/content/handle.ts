import * as Y from 'yjs';
import { createId } from '../id.js';
import type { Unsubscribe } from '../signal.js';
import { hasChanged, hasChangedDeeply, markAsLocal } from '../yjs/transactions.js';
import {
  createStoredEntry,
  seedTimeline,
  timelineOf,
  viewEntry,
  type Entry,
  type Mode,
} from './entry.js';
import type { Sheet } from './sheet.js';
import { findStranded, type StrandedEntry } from './stranded.js';

export type ContentHandle = {
  /** The current entry's mode; `undefined` if there is none, or this version doesn't know it. */
  mode: Mode | undefined;
  /** The content as a string: a line per block for rich text, CSV for a sheet. */
  read: () => string;
  /** Changes as little as it can, and keeps the mode. With no mode yet, starts plain text. */
  write: (text: string) => void;
  /** The live type for an editor. In another mode, converts by appending an entry. */
  asText: () => Y.Text;
  asRichText: () => Y.XmlFragment;
  asSheet: () => Sheet;
  /**
   * Appends a timeline entry in `mode`, and calls `fill` to write its content. Without `fill`, the
   * new entry gets the text that `read` gave before the conversion.
   */
  convert: (mode: Mode, fill?: (entry: Entry) => void) => void;
  /** Runs `change` as one transaction. */
  batch: <TResult>(change: () => TResult) => TResult;
  /** Calls back after each change to the content, wherever it was made. */
  observe: (listener: () => void) => Unsubscribe;
  timeline: Timeline;
  /** For storage, sync and tests. */
  ydoc: Y.Doc;
};

export type Timeline = {
  /** Oldest first. */
  entries: Entry[];
  current: Entry | undefined;
  /**
   * Earlier entries with text that no conversion carried forward, because the converting device had
   * not received that text.
   */
  stranded: StrandedEntry[];
  /** Marks what an entry holds now as dealt with, so that it is no longer stranded. */
  settle: (entryId: string) => void;
  /** Calls back when `stranded` may have changed, which an edit to the current entry never does. */
  observeStranded: (listener: () => void) => Unsubscribe;
  /** Calls back when another entry becomes current. */
  observe: (listener: (mode: Mode | undefined) => void) => Unsubscribe;
};

export function createContentHandle(ydoc: Y.Doc): ContentHandle {
  const stored = timelineOf(ydoc);
  const last = () => stored.get(stored.length - 1);
  const current = () => (stored.length > 0 ? viewEntry(last()) : undefined);
  const entries = () => stored.toArray().flatMap((each) => viewEntry(each) ?? []);
  const batch = <TResult>(change: () => TResult) => ydoc.transact(change, 'content');

  function convert(mode: Mode, fill?: (entry: Entry) => void) {
    const source = current();
    const frontMatter = entries().findLast((entry) => entry.mode === 'richtext')?.frontMatter;
    batch(() => {
      const target = createStoredEntry(createId(), mode);
      stored.push([target]);
      const entry = viewEntry(target) as Entry;
      if (source) target.set('source', source.id);
      if (entry.mode === 'richtext') {
        for (const [key, value] of Object.entries(frontMatter?.toJSON() ?? {})) {
          entry.frontMatter.set(key, value);
        }
      }
      if (fill) fill(entry);
      else entry.write(source?.read() ?? '');
      target.set('seen', Y.encodeStateVector(ydoc));
    });
  }

  function inMode<TMode extends Mode>(mode: TMode) {
    if (stored.length === 0) seed(mode);
    if (current()?.mode !== mode) convert(mode);
    return current() as Extract<Entry, { mode: TMode }>;
  }

  function seed(mode: Mode) {
    ydoc.transact((transaction) => {
      seedTimeline(ydoc, mode);
      markAsLocal(transaction);
    }, 'content');
  }

  return {
    get mode() {
      return current()?.mode;
    },
    read: () => current()?.read() ?? '',
    write: (text) => batch(() => (current() ?? inMode('text')).write(text)),
    asText: () => inMode('text').text,
    asRichText: () => inMode('richtext').fragment,
    asSheet: () => inMode('sheet').sheet,
    convert,
    batch,
    observe(listener) {
      ydoc.on('update', listener);
      return () => ydoc.off('update', listener);
    },
    ydoc,
    timeline: {
      get entries() {
        return entries();
      },
      get current() {
        return current();
      },
      get stranded() {
        return findStranded(stored.toArray());
      },
      settle(entryId) {
        const entry = stored.toArray().find((each) => viewEntry(each)?.id === entryId);
        batch(() => entry?.set('settled', Y.encodeStateVector(ydoc)));
      },
      observeStranded(listener) {
        function observer(transaction: Y.Transaction) {
          const earlier = stored.toArray().slice(0, -1);
          const hasEarlierChanged = earlier.some((entry) => hasChangedDeeply(transaction, entry));
          if (hasChanged(transaction, stored) || hasEarlierChanged) listener();
        }
        ydoc.on('afterTransaction', observer);
        return () => ydoc.off('afterTransaction', observer);
      },
      observe(listener) {
        let seen = last();
        function observer() {
          if (last() === seen) return;
          seen = last();
          listener(current()?.mode);
        }
        stored.observe(observer);
        return () => stored.unobserve(observer);
      },
    },
  };
}

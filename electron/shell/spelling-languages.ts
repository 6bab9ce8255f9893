// Chromium downloads the dictionary of any language that it is given and lacks. So it has an address
// to download from only while the user waits for a language. At other times a missing dictionary
// fails at once, with no connection.
import { session } from 'electron';
import {
  languageName,
  type DictionaryState,
  type SpellingStatus,
} from '../../shared/notes/spelling.js';
import { createSignal } from '../../shared/workspace/signal.js';
import type { Host } from '../host.js';
import { NO_DOWNLOADS } from './spelling.js';

/** Where Chromium itself would go. */
const DICTIONARY_URL = 'https://redirector.gvt1.com/edgedl/chrome/dict/';
/** Chromium would wait for ever on a server that has stopped answering. */
const DOWNLOAD_TIMEOUT_MS = 180_000;
/** Chromium's further codes for a dictionary that it also lists under another. */
const ALIASES = /^(de-DE|en|es-.+|fr-FR|it-IT|pt)$/;

function downloadUrl() {
  const url = process.env.RUSSET_DICTIONARY_URL ?? DICTIONARY_URL;
  return url.endsWith('/') ? url : `${url}/`;
}

/** Checks spelling in the languages that the preferences name, and changes them. */
export function createSpellingLanguages({ preferences }: Host) {
  const { defaultSession } = session;
  // macOS chooses the languages itself.
  const supported =
    process.platform === 'darwin' ? [] : defaultSession.availableSpellCheckerLanguages;
  const defaults = defaultSession.getSpellCheckerLanguages();
  const changed = createSignal<SpellingStatus>();
  const missing = new Set<string>();
  /** For each download under way, the function that ends it. */
  const downloads = new Map<string, (outcome: 'done' | 'failed' | 'cancelled') => void>();

  const chosen = () =>
    (preferences.get('spellingLanguages') ?? defaults).filter((code) => supported.includes(code));

  function stateOf(code: string): DictionaryState {
    if (downloads.has(code)) return 'downloading';
    return missing.has(code) ? 'missing' : 'ready';
  }

  const status = (): SpellingStatus => ({
    chosen: chosen().map((code) => ({ code, state: stateOf(code) })),
    available: supported.filter((code) => !ALIASES.test(code) && !chosen().includes(code)),
  });

  function apply() {
    const url = downloads.size > 0 ? downloadUrl() : NO_DOWNLOADS;
    defaultSession.setSpellCheckerDictionaryDownloadURL(url);
    // One language without its dictionary would stop the checking of all.
    defaultSession.setSpellCheckerLanguages(chosen().filter((code) => !missing.has(code)));
    changed.emit(status());
  }

  // Chromium is still using a dictionary while it reports on it, and new languages would free it.
  const applySoon = () => setImmediate(apply);

  function fail(code: string) {
    missing.add(code);
    downloads.get(code)?.('failed');
    applySoon();
  }

  defaultSession.on('spellcheck-dictionary-download-failure', (_event, code) => fail(code));
  defaultSession.on('spellcheck-dictionary-initialized', (_event, code) => {
    if (!downloads.has(code)) return;
    downloads.get(code)?.('done');
    applySoon();
  });
  if (preferences.get('spellingLanguages')) apply();

  function waitForDictionary(code: string) {
    return new Promise<void>((resolve, reject) => {
      const timer = setTimeout(() => fail(code), DOWNLOAD_TIMEOUT_MS);
      downloads.set(code, (outcome) => {
        clearTimeout(timer);
        downloads.delete(code);
        if (outcome !== 'failed') return resolve();
        const problem = `Could not download the dictionary for ${languageName(code)}.`;
        reject(new Error(`${problem} Check your connection, and try again.`));
      });
    });
  }

  return {
    status,
    onStatus: changed.subscribe,
    /** Chooses a language, and downloads its dictionary unless it is here. Rejects if that fails. */
    async add(code: string) {
      if (!supported.includes(code)) throw new Error(`There is no dictionary for “${code}”.`);
      if (!URL.canParse(downloadUrl())) throw new Error('RUSSET_DICTIONARY_URL is not an address.');
      if (chosen().includes(code) && !missing.has(code)) return;
      preferences.set('spellingLanguages', [...new Set([...chosen(), code])]);
      missing.delete(code);
      const ready = waitForDictionary(code);
      apply();
      await ready;
    },
    /** Its dictionary stays, so that adding it again needs no download. */
    remove(code: string) {
      preferences.set(
        'spellingLanguages',
        chosen().filter((each) => each !== code),
      );
      downloads.get(code)?.('cancelled');
      apply();
    },
  };
}

export type SpellingLanguages = ReturnType<typeof createSpellingLanguages>;

export type DictionaryState = 'ready' | 'downloading' | 'missing';

export type SpellingStatus = {
  /** The languages that spelling is checked in, by Chromium's codes. */
  chosen: { code: string; state: DictionaryState }[];
  /** The languages that can be added. There are none on macOS, which chooses for itself. */
  available: string[];
};

export const languageName = (code: string) =>
  new Intl.DisplayNames('en', { type: 'language', languageDisplay: 'standard' }).of(code) ?? code;

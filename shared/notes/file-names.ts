import { truncate } from './summary.js';

/** Names that Windows keeps for devices, with any extension. */
const RESERVED = /^(con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³]|conin\$|conout\$) *(?=\.|$)/i;
/** The last two ranges change the writing direction, which can disguise an extension. */
const FORBIDDEN = /[\p{Cc}\p{Cs}<>:"/\\|?*\u202a-\u202e\u2066-\u2069]/gu;
const STEM_AND_EXTENSION = /^([^]*?)(\.[a-z\d]{1,12})?[. ]*$/i;
const MAX_STEM_LENGTH = 70;

/** Text as a file name that every system accepts, with room for a suffix within 255 bytes. */
export function safeStem(text: string, fallback: string) {
  const plain = text
    .normalize()
    .replace(FORBIDDEN, ' ')
    .replace(/\s+/g, ' ')
    .replace(/^[. ]+/, '');
  const stem = truncate(plain, MAX_STEM_LENGTH)
    .replace(/[. ]+$/, '')
    .replace(RESERVED, '$1_');
  return stem || fallback;
}

export function splitExtension(name: string) {
  const [, stem = '', extension = ''] = STEM_AND_EXTENSION.exec(name) ?? [];
  return { stem, extension };
}

/** As `safeStem`, for a name whose extension must stay. */
export function safeFileName(name: string) {
  const { stem, extension } = splitExtension(name);
  return safeStem(stem, 'File') + extension;
}

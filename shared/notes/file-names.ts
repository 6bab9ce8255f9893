import { truncate } from './summary.js';

const PICTURE = /\.(png|apng|jpe?g|jfif|gif|webp|avif|bmp|ico|svg)$/i;
const RESERVED = /^(con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³]|conin\$|conout\$) *(?=\.|$)/i;

/** Whether a note shows this file inline. */
export const isPictureName = (name: string) => PICTURE.test(name);

/** Text as a file name that every system accepts, with room for a suffix within 255 bytes. */
export function safeStem(text: string, fallback: string) {
  const plain = text
    .normalize()
    // The last of these reverse the writing direction, which can disguise an extension.
    .replace(/[\p{Cc}\p{Cs}<>:"/\\|?*\u202a-\u202e\u2066-\u2069]/gu, ' ')
    .replace(/\s+/g, ' ')
    .replace(/^[. ]+/, '');
  return (
    truncate(plain, 70)
      .replace(/[. ]+$/, '')
      .replace(RESERVED, '$1_') || fallback
  );
}

export function splitExtension(name: string) {
  const [, stem = '', extension = ''] = /^([^]*?)(\.[a-z\d]{1,12})?[. ]*$/i.exec(name) ?? [];
  return { stem, extension };
}

/** The same for a name whose extension must stay. */
export function safeFileName(name: string) {
  const { stem, extension } = splitExtension(name);
  return safeStem(stem, 'File') + extension;
}

export type Direction = 'ltr' | 'rtl';

/** A letter, or one of the invisible marks that people type to set a direction. */
const STRONG = /[\p{L}\u200e\u200f]/u;
/** The right-to-left mark, and the ranges that Unicode keeps for right-to-left scripts. */
const RIGHT_TO_LEFT =
  /[\u200f\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufeff\u{10800}-\u{10fff}\u{1e800}-\u{1efff}]/u;

/** The direction of a text's first letter. Digits and punctuation have none. */
export function detectDirection(text: string): Direction | undefined {
  const letter = STRONG.exec(text)?.[0];
  if (letter === undefined) return undefined;
  return RIGHT_TO_LEFT.test(letter) ? 'rtl' : 'ltr';
}

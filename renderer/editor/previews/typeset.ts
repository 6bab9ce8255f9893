// KaTeX and its fonts, which load with the first formula.
import katex from 'katex';
import 'katex/dist/katex.css';
import { messageOf } from '../../../shared/workspace/errors.js';

/** The largest size that a formula can give to a rule or a space, in ems. */
const MAX_SIZE = 50;

/** Fills an element with a formula. Returns what is wrong with it, if it cannot be drawn. */
export function typeset(tex: string, element: HTMLElement, isBlock: boolean) {
  try {
    // Without `trust`, a formula can hold no link, picture or HTML.
    katex.render(tex, element, {
      displayMode: isBlock,
      trust: false,
      strict: 'ignore',
      maxSize: MAX_SIZE,
      errorColor: 'var(--color-danger)',
    });
    return undefined;
  } catch (error) {
    return error instanceof katex.ParseError ? error.rawMessage : messageOf(error);
  }
}

// Chromium reads a paste as empty if it hears, in the middle of it, that the clipboard has changed.
// On Linux it hears of its own copy late, so a paste soon after a cut can lose the words that were
// cut. Such a paste is made from the window's own record of the copy.
import { isTextField } from '../../shortcuts.js';
import { pasteIntoFocus } from './transfer.js';

/** Long enough for a very busy machine. */
const KEPT_MS = 5000;

export function keepQuickPastes() {
  let copied: [type: string, data: string][] = [];
  let copiedAt = 0;

  function remember({ clipboardData }: ClipboardEvent) {
    if (!clipboardData) return;
    copiedAt = performance.now();
    copied = clipboardData.types.flatMap((type) => {
      const data = clipboardData.getData(type);
      return data ? [[type, data]] : [];
    });
  }

  /** A paste that has the words now may still turn empty before the editor reads it. */
  function isOfCopy(pasted: DataTransfer) {
    return copied.every(([type, data]) => {
      const read = pasted.getData(type);
      return pasted.types.includes(type) && (read === '' || read === data);
    });
  }

  function onPaste(event: ClipboardEvent) {
    const isSoon = copied.length > 0 && performance.now() - copiedAt < KEPT_MS;
    if (!isSoon || !event.isTrusted || isTextField(event.target)) return;
    if (!event.clipboardData || !isOfCopy(event.clipboardData)) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    pasteIntoFocus(Object.fromEntries(copied));
  }

  window.addEventListener('copy', remember);
  window.addEventListener('cut', remember);
  window.addEventListener('paste', onPaste, true);
}

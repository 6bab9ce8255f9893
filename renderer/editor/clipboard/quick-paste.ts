// If Chromium is notified of a clipboard change in the middle of a paste, it reads the paste as
// empty. On Linux, the notification of its own copy or cut comes late, so a paste soon after a cut
// can lose the words that were cut. So the window records each copy, and such a paste uses that
// record.
import { isTextField } from '../../shortcuts.js';
import { pasteIntoFocus } from './transfer.js';

/** Long enough for a very busy machine. */
const KEPT_MS = 5000;

export function guardPasteAfterCopy() {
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

  /**
   * Whether a paste is of the recorded copy. Its data may be empty, or the same as the record. The
   * second case counts too, since the data may turn empty before the editor reads it.
   */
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

/**
 * Runs in a page, before the app's own code. It records in `window.keyLog` which Chinese characters
 * the keys typed and deleted. Like a person who looks first, it also drops a key that would remove
 * or repeat text unrecorded. Only here can that be decided with no remote edit coming in between.
 */
export function watchKeys() {
  const log = { typed: [], deleted: [], pastes: 0, undos: 0, marks: 0 };
  window.keyLog = log;
  const charactersOf = (text) => text.match(/\p{Script=Han}/gu) ?? [];
  const editorHtml = () => document.querySelector('.note-content')?.innerHTML;
  let lastKey;
  let htmlBeforeKey;
  let htmlAfterKey;
  let hasCut = false;

  function isSafe({ key, ctrlKey }) {
    if (key === 'Backspace') return getSelection().isCollapsed;
    if (!ctrlKey) return true;
    // If the last key changed nothing, or its change is gone, Undo would take back earlier typing.
    if (key === 'z') return htmlAfterKey !== htmlBeforeKey && htmlAfterKey === editorHtml();
    if (key === 'x') return charactersOf(String(getSelection())).length > 0;
    // With nothing newly cut, the clipboard holds what was pasted before.
    if (key === 'v') return hasCut;
    return true;
  }

  function onKey(event) {
    if (['Control', 'Shift', 'Alt'].includes(event.key)) return;
    if (!isSafe(event)) {
      event.preventDefault();
      event.stopImmediatePropagation();
      return;
    }
    if (event.key === 'Pause') log.marks += 1;
    if (event.ctrlKey && event.key === 'z') log.undos += 1;
    lastKey = event;
    htmlBeforeKey = editorHtml();
    htmlAfterKey = htmlBeforeKey;
  }

  function onMutation() {
    const isKeyBeingHandled = lastKey && lastKey.eventPhase !== Event.NONE;
    if (isKeyBeingHandled) htmlAfterKey = editorHtml();
  }

  function onInsert(event) {
    if (event.inputType !== 'insertText') return;
    // A busy app can read a key after xdotool has bound it to the next character.
    if (log.typed.includes(event.data)) event.preventDefault();
    else log.typed.push(...charactersOf(event.data));
  }

  function onDelete(event) {
    if (event.inputType !== 'deleteContentBackward') return;
    const [target] = event.getTargetRanges();
    if (!target) return;
    const range = new Range();
    range.setStart(target.startContainer, target.startOffset);
    range.setEnd(target.endContainer, target.endOffset);
    log.deleted.push(...charactersOf(String(range)));
  }

  function onPaste(event) {
    // The app may dispatch the same paste again.
    if (!event.isTrusted) return;
    hasCut = false;
    log.pastes += 1;
  }

  new MutationObserver(onMutation).observe(document, { childList: true, subtree: true });
  addEventListener('keydown', onKey, true);
  addEventListener('beforeinput', onInsert, true);
  addEventListener('beforeinput', onDelete, true);
  addEventListener('cut', () => (hasCut = true), true);
  addEventListener('paste', onPaste, true);
}

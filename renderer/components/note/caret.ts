const MARGIN = 24;

function findCaret(scroller: Element) {
  const { activeElement } = document;
  if (!activeElement || !scroller.contains(activeElement)) return undefined;
  const selection = getSelection();
  const isField = activeElement.matches('input, textarea');
  if (isField || !selection?.focusNode) return activeElement.getBoundingClientRect();
  const range = new Range();
  range.setStart(selection.focusNode, selection.focusOffset);
  // On an empty line the caret has no box of its own.
  const line = selection.focusNode instanceof Element ? selection.focusNode : undefined;
  return range.getClientRects()[0] ?? line?.getBoundingClientRect();
}

/** Scrolls the caret back into view when a keyboard takes the room that it was in. */
export function keepCaretInViewOnResize(scroller: Element) {
  const observer = new ResizeObserver(() => {
    const caret = findCaret(scroller);
    const hiddenBy = caret ? caret.bottom + MARGIN - scroller.getBoundingClientRect().bottom : 0;
    if (hiddenBy > 0) scroller.scrollBy(0, hiddenBy);
  });
  observer.observe(scroller);
  return () => observer.disconnect();
}

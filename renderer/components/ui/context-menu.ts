const RIGHT_BUTTON = 2;

/** Where a context menu opens: at the pointer, or under `fallback` if a key asked for it. */
export function menuAnchor(event: MouseEvent | KeyboardEvent, fallback: Element | null) {
  const isPointer = event instanceof MouseEvent && (event.button === RIGHT_BUTTON || event.ctrlKey);
  if (isPointer) return new DOMRect(event.clientX, event.clientY);
  const { left, bottom } = fallback?.getBoundingClientRect() ?? new DOMRect();
  return new DOMRect(left + 24, bottom - 8);
}

export const isMenuKey = ({ key, shiftKey }: KeyboardEvent) =>
  key === 'ContextMenu' || (key === 'F10' && shiftKey);

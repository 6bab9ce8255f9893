const EVENTS = ['mousedown', 'mouseup', 'click', 'dblclick'] as const;

/** Call it when a click has put something else under the pointer. The rest of a double click then does nothing. */
export function ignoreSecondClick() {
  const listening = new AbortController();
  function swallowIfRepeated(event: MouseEvent) {
    if (event.detail <= 1) return listening.abort();
    event.preventDefault();
    event.stopPropagation();
  }
  for (const name of EVENTS) {
    addEventListener(name, swallowIfRepeated, { capture: true, signal: listening.signal });
  }
}

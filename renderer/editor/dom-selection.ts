/**
 * Makes the editor read the cursor's position from the DOM now. The browser reports a moved cursor
 * late. Until it does, a command would act on the old position, and a redraw would put the cursor
 * back there.
 */
export function flushSelection() {
  document.dispatchEvent(new Event('selectionchange'));
}

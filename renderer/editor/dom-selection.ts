/**
 * The browser reports a moved cursor late. Until it has, a command would act on the old place, and
 * a redraw would put the cursor back there. This has the editor read the new place now.
 */
export function flushSelection() {
  document.dispatchEvent(new Event('selectionchange'));
}

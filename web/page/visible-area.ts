/**
 * Keeps the page within what a keyboard leaves of the screen. Chrome and Firefox do that themselves,
 * as the viewport's `interactive-widget` asks. Safari lays its keyboard over the page, and scrolls.
 */
export function followVisibleArea() {
  const viewport = window.visualViewport;
  const { style } = document.documentElement;

  function follow() {
    const isCovered = viewport?.scale === 1 && viewport.height < window.innerHeight - 1;
    style.setProperty('--visible-height', isCovered ? `${viewport.height}px` : null);
    style.setProperty('--visible-top', isCovered ? `${viewport.offsetTop}px` : null);
  }

  viewport?.addEventListener('resize', follow);
  viewport?.addEventListener('scroll', follow);
}

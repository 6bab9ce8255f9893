import type { AppState } from '../../state/app.js';

/** Long enough for typing and scrolling to pause. */
const DELAY_MS = 1000;

/** The list as the next start will show it, or '' if it does not look like that now. */
function toMarkup(pane: Element, { navigation }: AppState) {
  const isAtTop = pane.querySelector('[role=listbox]')?.scrollTop === 0;
  if (!isAtTop || navigation.search) return '';
  // A copy in another document loads no pictures, whose addresses end with this page.
  const copy = document.implementation.createHTMLDocument().importNode(pane, true);
  for (const passing of copy.querySelectorAll('img, [data-sync-state]')) passing.remove();
  return copy.outerHTML;
}

/** An attachment for the element around the list's pane. It has the browser keep the list after each change. */
export const keepsFirstScreen = (app: AppState) => (element: Element) => {
  const { browser } = app.host;
  const pane = element.firstElementChild;
  // Reading the page makes this run again when that changes.
  if (!browser || !pane || !app.navigation.list.page) return;
  const timer = setTimeout(() => browser.keepFirstScreen(toMarkup(pane, app)), DELAY_MS);
  return () => clearTimeout(timer);
};

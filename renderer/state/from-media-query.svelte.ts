/**
 * Whether a media query matches, for as long as the page lives. Svelte's `MediaQuery` can leave its
 * readers out of date when the pointer and the size change together, which a plain listener does not.
 */
export function fromMediaQuery(query: string) {
  const list = matchMedia(query);
  let matches = $state(list.matches);
  list.addEventListener('change', (event) => {
    matches = event.matches;
  });
  return {
    get current() {
      return matches;
    },
  };
}

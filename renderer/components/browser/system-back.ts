/**
 * Keeps one entry in the browser's history for each layer that is open, so that the system's Back
 * closes the top one. Call `match` whenever the number of layers changes.
 */
export function createSystemBack(countLayers: () => number, closeTopLayer: () => void) {
  /** The history is going back at this code's request. Nothing can be added until it is there. */
  let isTravelling = false;

  const depth = () => (history.state as { depth?: number } | null)?.depth ?? 0;

  function match() {
    const wanted = countLayers();
    if (isTravelling) return;
    isTravelling = wanted < depth();
    if (isTravelling) return history.go(wanted - depth());
    for (let next = depth() + 1; next <= wanted; next += 1) history.pushState({ depth: next }, '');
  }

  function onPopState() {
    const isUsersBack = !isTravelling && depth() < countLayers();
    isTravelling = false;
    if (isUsersBack) closeTopLayer();
    match();
  }

  return { match, onPopState };
}

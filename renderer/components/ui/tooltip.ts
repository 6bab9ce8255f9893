/** For `{@attach}`: shows an element's text as a tooltip, but only while the text is cut off. */
export function tooltipIfCut(element: HTMLElement) {
  function update() {
    if (element.scrollWidth > element.clientWidth) element.title = element.textContent.trim();
    else element.removeAttribute('title');
  }
  element.addEventListener('pointerenter', update);
  return () => element.removeEventListener('pointerenter', update);
}

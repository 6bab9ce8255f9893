export function createElement(
  className: string,
  attributes: Record<string, string> = {},
  tag = 'div',
) {
  const element = Object.assign(document.createElement(tag), { className });
  setAttributes(element, attributes);
  return element;
}

/** Sets only what differs. `false` and `undefined` remove an attribute. */
export function setAttributes(
  element: Element,
  attributes: Record<string, string | number | false | undefined>,
) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value === false || value === undefined) {
      element.removeAttribute(name);
    } else if (element.getAttribute(name) !== String(value)) {
      element.setAttribute(name, String(value));
    }
  }
}

export function setText(element: Element, text: string) {
  if (element.textContent !== text) element.textContent = text;
}

/** Adds or removes children at the end until there are this many, and returns them all. */
export function setChildCount(parent: Element, count: number) {
  while (parent.childElementCount > count) parent.lastElementChild?.remove();
  while (parent.childElementCount < count) parent.append(document.createElement('div'));
  return [...parent.children];
}

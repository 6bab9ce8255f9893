import { DOMSerializer, Node } from 'prosemirror-model';
import { schema } from '../../shared/richtext/schema.js';
import { markBlocksIn } from './block-attributes.js';

/** Fills an element with a document, given as JSON, that cannot be edited or followed. */
export function showPreview(element: HTMLElement, json: unknown) {
  const { content } = Node.fromJSON(schema, json);
  element.replaceChildren(DOMSerializer.fromSchema(schema).serializeFragment(content));
  for (const link of element.querySelectorAll('a')) link.removeAttribute('href');
  for (const line of element.querySelectorAll('p:empty')) line.append(document.createElement('br'));
  for (const item of element.querySelectorAll<HTMLElement>('li[data-checked]')) {
    const box = Object.assign(document.createElement('input'), {
      type: 'checkbox',
      disabled: true,
    });
    box.checked = item.dataset.checked === 'true';
    box.ariaLabel = item.firstChild?.textContent || 'Empty item';
    item.prepend(box);
  }
  markBlocksIn(element);
}

import { DOMSerializer, Node } from 'prosemirror-model';
import { schema } from '../../shared/richtext/schema.js';
import { markBlocksIn } from './block-attributes.js';

type ReadOnlyOptions = {
  /** As `showPicture` in host/pictures.ts. */
  showPicture: (image: HTMLImageElement, address: string) => () => void;
  /** Changes the document's elements before they are shown. */
  adapt?: (elements: ParentNode, doc: Node) => void;
};

/**
 * Fills an element with a document, given as JSON, that cannot be edited or followed. Returns a
 * function that frees its pictures.
 */
export function showReadOnly(
  element: HTMLElement,
  json: unknown,
  { showPicture, adapt }: ReadOnlyOptions,
) {
  const doc = Node.fromJSON(schema, json);
  // A picture does not start to load while it belongs to a document that is not on show.
  const inert = document.implementation.createHTMLDocument();
  const fragment = DOMSerializer.fromSchema(schema).serializeFragment(doc.content, {
    document: inert,
  });
  const pictures = [...fragment.querySelectorAll('img')].map((image) => {
    const [address = ''] = image.getAttribute('src')?.split('?') ?? [];
    image.removeAttribute('src');
    return showPicture(image, address);
  });
  adapt?.(fragment, doc);
  element.replaceChildren(fragment);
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
  return () => pictures.forEach((free) => free());
}

// Copying a picture gives other programs the picture itself, and Russet its usual HTML.
import { Plugin } from 'prosemirror-state';
import type { EditorView } from 'prosemirror-view';
import type { NamedFile } from '../../../shared/richtext/attached-files.js';
import { toDataUrl, toPictureBlob } from '../../host/pictures.js';
import { selectedPicture } from './picture-links.js';
import type { FileServices } from './services.js';

/**
 * The clipboard takes only PNG. The bytes come from the host, since the `<img>` in the note is of
 * another origin and cannot be read back.
 */
async function readAsPng({ hash, name }: NamedFile, services: FileServices) {
  const bytes = await services.read(hash);
  if (!bytes) throw new Error(`“${name}” has not reached this device yet.`);
  const image = new Image();
  image.src = await toDataUrl(toPictureBlob(bytes, name));
  await image.decode();
  const canvas = new OffscreenCanvas(image.naturalWidth, image.naturalHeight);
  canvas.getContext('2d')?.drawImage(image, 0, 0);
  return canvas.convertToBlob({ type: 'image/png' });
}

/** Puts the selected picture on the clipboard, if one is selected. */
export async function copyPicture(view: EditorView, services: FileServices) {
  const picture = selectedPicture(view.state);
  if (!picture) return;
  const { dom } = view.serializeForClipboard(view.state.selection.content());
  const png = readAsPng(picture, services);

  // Word processors and mail programs prefer HTML, and cannot follow a `russet:` address.
  async function toHtml() {
    const source = await toDataUrl(await png);
    const image = dom.querySelector('img');
    image?.setAttribute('data-src', image.getAttribute('src') ?? '');
    image?.setAttribute('src', source);
    return new Blob([dom.innerHTML], { type: 'text/html' });
  }

  await navigator.clipboard.write([new ClipboardItem({ 'image/png': png, 'text/html': toHtml() })]);
}

/**
 * Adds the selected picture to a copy or a cut. ProseMirror still does its own copy at once, so a
 * picture whose bytes cannot be read is copied as HTML.
 */
export function pictureCopying(services: FileServices) {
  function addPicture(view: EditorView) {
    copyPicture(view, services).catch(() => {});
    return false;
  }
  return new Plugin({ props: { handleDOMEvents: { copy: addPicture, cut: addPicture } } });
}

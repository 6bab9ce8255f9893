import {
  isPdfName,
  isPictureName,
  mediaTypeOf,
  type NamedFile,
} from '../../../shared/richtext/attached-files.js';
import type { FileServices } from './services.js';

function playOrPause(player: HTMLMediaElement) {
  // If it cannot be played, its `error` event says so.
  if (player.paused) player.play().catch(() => {});
  else player.pause();
}

/** How Russet itself shows or plays the attachment that is in `element`, if it can. */
export function lookAt({ hash, name }: NamedFile, element: Element, services: FileServices) {
  if (element.querySelector('.is-missing')) return undefined;
  if (isPictureName(name) || isPdfName(name) || element.querySelector(':scope > img')) {
    const run = () => services.openOverlay({ kind: 'viewer', file: { hash, name }, page: 1 });
    return { label: 'View Large', run };
  }
  const control = mediaTypeOf(name) && element.querySelector('.file-contents > *');
  if (control instanceof HTMLButtonElement) return { label: 'Play', run: () => control.click() };
  if (!(control instanceof HTMLMediaElement)) return undefined;
  return { label: control.paused ? 'Play' : 'Pause', run: () => playOrPause(control) };
}

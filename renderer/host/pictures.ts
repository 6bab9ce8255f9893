import { parseFileUrl } from '../../shared/richtext/addresses.js';
import type { HostClient } from './client.js';

/** An address that no picture can be read from. */
const NO_PICTURE = 'data:,';

/** Browsers know every kind of picture but SVG by its first bytes. */
export function toPictureBlob(bytes: Uint8Array, name: string) {
  const type = /\.svg$/i.test(name) ? 'image/svg+xml' : 'image/png';
  return new Blob([bytes as Uint8Array<ArrayBuffer>], { type });
}

export function toDataUrl(blob: Blob) {
  return new Promise<string>((resolve, reject) => {
    const reader = new FileReader();
    reader.addEventListener('load', () => resolve(reader.result as string));
    reader.addEventListener('error', reject);
    reader.readAsDataURL(blob);
  });
}

async function readAsUrl(host: HostClient, address: string) {
  const file = parseFileUrl(address);
  const bytes = file && (await host.request('readFile', { hash: file.hash }).catch(() => null));
  if (!file || !bytes) return NO_PICTURE;
  const blob = toPictureBlob(bytes, file.name);
  // An SVG can hold a script. At a `blob:` address, opened in a tab, it would be a page of this origin.
  return blob.type === 'image/svg+xml' ? toDataUrl(blob) : URL.createObjectURL(blob);
}

/**
 * Points an image at a `russet://file/` address. The image fires `error` if the picture has not
 * arrived. Returns a function that frees what was read for it.
 * @param isRetry the picture has arrived since an earlier try
 */
export function showPicture(
  host: HostClient,
  image: HTMLImageElement,
  address: string,
  isRetry = false,
) {
  if (!host.browser) {
    // The suffix makes Chromium fetch again an address that has failed.
    image.src = isRetry ? `${address}?arrived` : address;
    return () => {};
  }
  let isFreed = false;
  const reading = readAsUrl(host, address);
  void reading.then((url) => {
    if (!isFreed) image.src = url;
  });
  return () => {
    isFreed = true;
    void reading.then(URL.revokeObjectURL);
  };
}

/** Asks a browser's user for files, or for a photo. It must be called as they tap or press a key. */
export function chooseFiles(source: 'files' | 'camera') {
  const input = Object.assign(document.createElement('input'), { type: 'file', hidden: true });
  if (source === 'camera') {
    input.accept = 'image/*';
    input.setAttribute('capture', 'environment');
  } else {
    input.multiple = true;
  }
  // Safari may collect an input that is not in the page while its picker is open.
  document.body.append(input);
  const chosen = new Promise<File[]>((resolve) => {
    input.addEventListener('change', () => resolve([...(input.files ?? [])]));
    input.addEventListener('cancel', () => resolve([]));
  });
  input.click();
  return chosen.finally(() => input.remove());
}

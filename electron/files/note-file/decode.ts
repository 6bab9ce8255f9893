/**
 * The text in a file, however it was saved. `warn` hears of a guess. Throws if it is not text.
 * @param declared the encoding that the file itself names, if its format has a way to
 */
export function decodeText(bytes: Uint8Array, warn: (message: string) => void, declared?: string) {
  const marked = { fffe: 'utf-16le', feff: 'utf-16be' }[
    Buffer.from(bytes.subarray(0, 2)).toString('hex')
  ];
  try {
    return new TextDecoder(marked ?? 'utf-8', { fatal: true }).decode(bytes);
  } catch {
    if (marked) throw new Error('It starts as UTF-16 but is not. Save it as UTF-8.');
    if (!declared) warn('It is not UTF-8, so it was read as Windows-1252.');
    // Streaming avoids a shortcut by which some versions of Node read this code page as Latin-1.
    return new TextDecoder(declared ?? 'windows-1252').decode(bytes, { stream: true });
  }
}

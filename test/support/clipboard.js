// The system's clipboard. Electron 33 has a method for each kind, and 45 has `ClipboardItem`.

/** Puts `text`, `html` or a `png` (in base64) on it, in place of what was there. */
export const copy = ({ electron }, content) =>
  electron.evaluate(async ({ clipboard, nativeImage, ClipboardItem }, { png, ...texts }) => {
    const bytes = png && Buffer.from(png, 'base64');
    if (!ClipboardItem)
      return clipboard.write(png ? { image: nativeImage.createFromBuffer(bytes) } : texts);
    const items = {
      'text/plain': texts.text,
      'text/html': texts.html,
      'image/png': png && new Blob([bytes]),
    };
    await clipboard.write([
      new ClipboardItem(Object.fromEntries(Object.entries(items).filter(([, each]) => each))),
    ]);
  }, content);

export const readClipboard = ({ electron }) =>
  electron.evaluate(async ({ clipboard, nativeImage, ClipboardItem }) => {
    const text = await clipboard.readText();
    if (!ClipboardItem)
      return { text, html: clipboard.readHTML(), width: clipboard.readImage().getSize().width };
    const [item] = await clipboard.read();
    const read = async (type) =>
      Buffer.from(item?.types.includes(type) ? await (await item.getType(type)).arrayBuffer() : []);
    return {
      text,
      html: String(await read('text/html')),
      width: nativeImage.createFromBuffer(await read('image/png')).getSize().width,
    };
  });

/** While `print` runs, the page prints as a copy of this content and nothing else. */
export async function printOnly<TResult>(content: Element, print: () => Promise<TResult>) {
  const sheet = Object.assign(document.createElement('div'), {
    className: 'print-sheet',
    inert: true,
  });
  sheet.append(content.cloneNode(true));
  document.body.append(sheet);
  try {
    return await print();
  } finally {
    sheet.remove();
  }
}

/**
 * KaTeX's stylesheet names each font in three formats. Every browser that Russet runs in takes the
 * first, so this keeps the other two out of the build.
 * @returns {import('vite').Plugin}
 */
export const woff2Only = () => ({
  name: 'woff2-only',
  enforce: 'pre',
  transform(css, id) {
    if (!id.endsWith('katex.css')) return undefined;
    return css.replace(/,\s*url\([^)]+\.(?:woff|ttf)\) format\("\w+"\)/g, '');
  },
});

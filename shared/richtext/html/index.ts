export type { HtmlOptions, Picture } from './options.js';
export { parseHtml, readHtml } from './read.js';
export { extractText, findElement, forEachElement, lineIn, parseTree } from './tree.js';

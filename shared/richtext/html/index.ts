export type { HtmlOptions, Picture } from './options.js';
export { parseHtml, readHtml } from './read.js';
export { findElement, parseTree, extractText } from './tree.js';

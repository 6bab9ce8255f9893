export { parseMarkdown } from './read-blocks.js';
export { toMarkdown } from './write-blocks.js';

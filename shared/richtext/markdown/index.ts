// Markdown in and out.
//
// Reading makes an mdast tree, and then a document of it (read-*.ts). Two parsers make the tree.
// The quick one (quick-*.ts) knows everyday Markdown, and gives up at anything else. The full one
// (full-parser.ts) is micromark, fed a piece at a time (chunks.ts).
//
// Writing (write-*.ts) escapes only what has to be escaped, and finds that out by reading back.
//
//   literal      Another program's syntax, such as maths or a wiki link, which is kept as text.
//   atom         A picture, a file or a link to a note.
//   labels       The names of the link definitions in a note, in upper case.
//   precaution   An escape, or a safer spelling, that the writer may or may not need.
export { parseMarkdown } from './read-blocks.js';
export { toMarkdown } from './write-blocks.js';

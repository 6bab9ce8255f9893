// Logseq's syntax inside a line, as Russet's Markdown.
import { readTag } from '../../../note-file/tags.js';
import { upFrom } from '../../discovery/tree.js';
import { outsideCode } from '../../pages/page.js';
import { BLOCK_REFERENCE, type Graph, type GraphPage } from './graph.js';

export type PageContext = { page: GraphPage; graph: Graph; warn: (message: string) => void };

const PAGE = String.raw`\[\[(?<page>[^[\]]{1,500})\]\]`;
const BLOCK = String.raw`\(\((?<block>[\da-f-]{36})\)\)`;
/** A page or a block, with what may stand around it: an embed, a label or the `#` of a tag. */
const REFERENCE = new RegExp(
  String.raw`(?:(?<embed>\{\{embed +)|\[(?<label>[^[\]]{1,500})\]\(|(?<hash>(?<![^\s(,])#)|(?<!!))` +
    String.raw`(?:${PAGE}|${BLOCK})(?<end> *\}\}|\))?`,
  'g',
);
const ASSET = /\]\(((?:\.\.\/)*assets\/(?:[^()\n]|\([^()\n]*\)){1,500})\)(\{:[^{}]{0,100}\})?/g;
const MEDIA_MACRO = /\{\{(?:video|youtube|vimeo|bilibili|tweet|twitter) +(https?:[^\s{}]+) *\}\}/g;
/** A tag runs to the next space, less any punctuation at its end. */
const BARE_TAG =
  /(?<!\S)#(?![+#])([^\s[\]"',;:!?()，。]{0,100}[^\s[\]"',;:!?()，。.*_~=^])(?![^[\]]{0,500}\]\])/g;
const MATHS_OR_TAG = new RegExp(String.raw`\$[^\s$][^$]{0,500}(?<!\s)\$|${BARE_TAG.source}`, 'g');
const MAX_QUOTE_DEPTH = 3;

/** Russet shows a block's id, so it gets a short one. An id starts with a time, and ends at random. */
export const anchorOf = (id: string) => `^${id.slice(-8)}`;

export function toTag(label: string, { warn }: PageContext) {
  const tag = readTag(label, warn);
  return tag && `#${tag}`;
}

/** A link by name could not hold a name with a `#` or a `|` in it. */
function pathBetween(from: GraphPage, to: GraphPage) {
  const above = [...upFrom(from.file.directory)];
  const down = [...upFrom(to.file.directory)].filter((each) => !above.includes(each));
  const shared = down.at(-1)?.parent ?? to.file.directory;
  const names = [...down.toReversed().map(({ name }) => name), to.file.name];
  return '../'.repeat(above.indexOf(shared)) + names.map(encodeURIComponent).join('/');
}

/** A block's words, fit to be the text of a link. */
function quote(id: string, graph: Graph, depth = 0): string {
  const text = depth < MAX_QUOTE_DEPTH ? graph.blocks.get(id)?.text.slice(0, 1000) : undefined;
  return (text ?? '…')
    .replace(/^(#+|TODO|DONE) /, '')
    .replace(BLOCK_REFERENCE, (_, inner: string) => quote(inner, graph, depth + 1))
    .replace(/!?\[([^[\]]*)\]\([^()]*\)/g, '$1')
    .replace(/\[\[|\]\]|\^\^/g, '')
    .replace(/[[\]]|\\$/g, '\\$&')
    .slice(0, 1000)
    .trim();
}

function convertReference(groups: Partial<Record<string, string>>, context: PageContext) {
  const { graph, warn } = context;
  const { embed, label, hash, page: name, block: id } = groups;
  if (hash && name) return toTag(name, context) || `\\#${name}`;
  const target = id ? graph.blocks.get(id)?.page : graph.findPage(name?.trim() ?? '');
  if (!target) {
    if (id) warn(`The block ((${id})) is not in the graph, so the reference was kept as text.`);
    return undefined;
  }
  const fragment = id ? `#${anchorOf(id)}` : '';
  if (embed && !/[#|[\]]/.test(target.name)) return `![[${target.name}${fragment}]]`;
  const text = label ?? name ?? (quote(id ?? '', graph) || target.name);
  return `${hash ?? ''}[${text}](<${pathBetween(context.page, target)}${fragment}>)`;
}

function convertAsset(_whole: string, path: string, size = '') {
  const width = /:width (\d{1,5})/.exec(size)?.[1];
  // A path that has a title after it is proper Markdown already.
  return path.endsWith('"') ? `](${path})` : `](<${path}${width ? `#width=${width}` : ''}>)`;
}

export function convertInline(line: string, context: PageContext) {
  function replaceReference(whole: string, ...rest: unknown[]) {
    const groups = rest.at(-1) as Partial<Record<string, string>>;
    const converted = convertReference(groups, context);
    const isEnclosed = groups.embed ?? groups.label;
    return converted ? converted + (isEnclosed ? '' : (groups.end ?? '')) : whole;
  }

  return outsideCode(line, (text) => {
    if (text.includes('{{query')) context.warn('A query was kept as text.');
    return (
      text
        .replace(MATHS_OR_TAG, (whole, label?: string) =>
          label ? toTag(label, context) || `\\${whole}` : whole,
        )
        .replace(ASSET, convertAsset)
        .replace(MEDIA_MACRO, '<$1>')
        .replace(REFERENCE, replaceReference)
        .replace(/\^\^([^^]+)\^\^/g, '==$1==')
        // A priority would count as a tag.
        .replace(/\[#([ABC])\]/g, '[\\#$1]')
    );
  });
}

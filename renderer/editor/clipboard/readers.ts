// The part of pasting that loads after the editor: it holds the HTML and Markdown parsers.
import type { Node } from 'prosemirror-model';
import { parseHtml, type Picture } from '../../../shared/richtext/html/index.js';
import { parseMarkdown } from '../../../shared/richtext/markdown/index.js';
import { schema } from '../../../shared/richtext/schema.js';
import { isMarkdown } from './is-markdown.js';

/** Keeps a picture as an attachment, and gives its hash. */
export type StorePicture = (bytes: Uint8Array, name: string) => Promise<string>;

/** `undefined` for Markdown that is nested too deep, which is then pasted as the text that it is. */
export function readMarkdown(text: string) {
  try {
    return parseMarkdown(text);
  } catch {
    return undefined;
  }
}

const DATA_PICTURE = /^data:image\/(png|jpe?g|gif|webp|avif|bmp|svg)[^,]*,/i;

function bytesOf(data: string, isBase64: boolean) {
  if (!isBase64) {
    return new TextEncoder().encode(data.replace(/(%[\da-f]{2})+/gi, decodeURIComponent));
  }
  const binary = atob(data);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at += 1) bytes[at] = binary.charCodeAt(at);
  return bytes;
}

async function store(src: string, storePicture: StorePicture) {
  const [prefix = '', type = ''] = DATA_PICTURE.exec(src) ?? [];
  const bytes = bytesOf(src.slice(prefix.length), /;base64,$/i.test(prefix));
  const name = `Picture.${type.toLowerCase()}`;
  return { hash: await storePicture(bytes, name), name };
}

/** A code editor copies any file as coloured lines, which parse as one code block with no language. */
const isBareCode = ({ childCount, firstChild }: Node) =>
  childCount === 1 && firstChild?.type === schema.nodes.code_block && !firstChild.attrs.language;

/**
 * Parses pasted HTML. It returns a promise only if there are `data:` pictures to store. A picture
 * that cannot be stored leaves its name.
 */
export function readPage(html: string, text: string, storePicture?: StorePicture) {
  const sources = new Set<string>();
  const doc = parseHtml(html, {
    image({ src }) {
      if (DATA_PICTURE.test(src)) sources.add(src);
      return undefined;
    },
  });
  if (isBareCode(doc) && isMarkdown(text)) return readMarkdown(text);
  if (!storePicture || sources.size === 0) return doc;

  const storing = [...sources].map(
    async (src) => [src, await store(src, storePicture).catch(() => undefined)] as const,
  );
  return Promise.all(storing).then((stored) => {
    const files = new Map(stored);
    function image({ src, ...details }: Picture) {
      if (!files.has(src)) return undefined;
      const file = files.get(src);
      if (file) return schema.nodes.image.create({ ...file, ...details });
      return schema.text(`[${details.alt || 'Picture'} could not be pasted]`);
    }
    return parseHtml(html, { image });
  });
}

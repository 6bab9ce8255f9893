// Has mammoth turn a document into HTML. It gets the parts from Russet's own reader of zips, so the
// limits for archives hold, and it can read nothing else.
import mammoth from 'mammoth';
import { messageOf } from '../../../../../shared/workspace/errors.js';
import { extractText } from '../../../../../shared/richtext/html/index.js';
import { parseDate } from '../../../note-file/dates.js';
import { decodeText } from '../../../note-file/decode.js';
import { mediaNameOf } from '../../discovery/kinds.js';
import { inMegabytes, NOTE_BYTES } from '../../discovery/limits.js';
import { fileAt, filesUnder, type Directory, type TreeFile } from '../../discovery/tree.js';
import {
  joinParagraphs,
  MARKER_STYLE,
  warnOfHeader,
  type Conversion,
  type Converted,
} from '../document.js';
import { createNumbering } from './numbering.js';
import { CSS_RUN, MARKER_RUN, prepareXml } from './prepare.js';
import { createStyles } from './styles.js';
import { contentOf, findAll, parseXml } from './xml.js';

/** It has no rule for lists, which `prepareXml` marks. So every `<li>` is a footnote. */
const STYLE_MAP = [
  ...[1, 2, 3, 4, 5, 6].flatMap((level) => [
    `p[style-name='Heading ${level}'] => h${level}:fresh`,
    `p.Heading${level} => h${level}:fresh`,
  ]),
  "p[style-name='Title'] => h1:fresh",
  "p[style-name='Heading'] => h1:fresh",
  ...['Quote', 'Intense Quote', 'Block Text', 'Quotations'].map(
    (name) => `p[style-name='${name}'] => blockquote > p:fresh`,
  ),
  ...['Source Code', 'HTML Preformatted', 'Preformatted Text'].map(
    (name) => `p[style-name='${name}'] => pre:separator('\\n')`,
  ),
  "r[style-name='Strong'] => strong",
  "r[style-name='Emphasis'] => em",
  "r[style-name='Verbatim Char'] => code",
  `r.${CSS_RUN} => data`,
  `r.${MARKER_RUN} => span[style='${MARKER_STYLE}']`,
  'u => u',
  'highlight => mark',
  'comment-reference => span',
];

const TEXT_PART = /<w:(document|footnotes|endnotes|comments)[\s>]/;
const IGNORED_ELEMENT = /^An unrecognised element was ignored: (.*)/;
/** Elements that mammoth does not know, and that hold nothing to read or have a warning already. */
const HARMLESS = /^(v:|office-word:)|office:office\}|(Pr|PrEx|RangeStart|RangeEnd)$|^w:(perm|alt)/;

/** mammoth takes all of a field such as `HYPERLINK "address" \l "anchor" \o "tip"` for its address. */
const LINK_WITH_SWITCHES = /<a href="([^"]*?)&quot; +(\\[^"]*)"/g;

function withoutSwitches(_link: string, address: string, switches: string) {
  const anchor = /\\l +&quot;(.*?)(?:&quot;|$)/.exec(switches)?.[1];
  return `<a href="${address}${anchor ? `#${anchor}` : ''}"`;
}

function readPart(part: TreeFile | undefined) {
  if (!part) return '';
  if (part.size > NOTE_BYTES.markdown) {
    throw new Error(`Its text takes more than ${inMegabytes(NOTE_BYTES.markdown)}, the limit.`);
  }
  return decodeText(part.read(), () => {});
}

/** Moves each paragraph's CSS to its tag, and writes footnotes as Markdown does. */
function finishHtml(html: string) {
  let footnotes = 0;
  function startFootnote(_item: string, paragraph = '<p>') {
    footnotes += 1;
    return `${paragraph}[^${footnotes}]: `;
  }
  return html
    .replace(/<(p|h\d)><data>([^<]*)<\/data>/g, '<$1 style="$2">')
    .replace(/<data>[^<]*<\/data>/g, '')
    .replace(/(<sup>)+<a href="#(?:foot|end)note-[^<>]*>\[(\d+)\]<\/a>(<\/sup>)+/g, '[^$2]')
    .replace(/<li [^]*?<\/li>/g, joinParagraphs)
    .replace(/ <a href="#[^<>]*>↑<\/a>|<\/?ol>|<\/li>/g, '')
    .replace(/<li [^<>]*>(<p\b[^<>]*>)?\s*/g, startFootnote)
    .replace(/<a href="#[^<>]*>/g, '<a>')
    .replace(LINK_WITH_SWITCHES, withoutSwitches);
}

async function toHtml(top: Directory, conversion: Conversion) {
  const { attach, warn } = conversion;
  const textAt = (path: string) => readPart(fileAt(top, path));
  const styles = createStyles(textAt('word/styles.xml'));
  const numberOf = createNumbering(textAt('word/numbering.xml'), styles);

  // mammoth takes this in place of a zip, though its types do not say so.
  const file = {
    exists: (path: string) => fileAt(top, path) !== undefined,
    async read(path: string, encoding?: string) {
      // Only a picture is asked for like this. Its path stands for it, so it is never in memory.
      if (encoding === 'base64') return path;
      const xml = textAt(path);
      return TEXT_PART.test(xml) ? prepareXml(xml, styles, numberOf, conversion) : xml;
    },
  };
  const { value, messages } = await mammoth.convertToHtml({ file } as never, {
    styleMap: STYLE_MAP,
    includeDefaultStyleMap: false,
    includeEmbeddedStyleMap: false,
    externalFileAccess: false,
    convertImage: mammoth.images.imgElement(async (image) => {
      const picture = fileAt(top, await image.readAsBase64String());
      if (!picture) throw new Error('It is missing.');
      return { src: attach(mediaNameOf(picture), picture.open) };
    }),
  });

  for (const { type, message } of messages) {
    const element = IGNORED_ELEMENT.exec(message)?.[1];
    if (element && !HARMLESS.test(element)) warn(`Word’s element ${element} was left out.`);
    else if (message.startsWith('A w:sym')) warn('A character of a symbol font was left out.');
    else if (message.includes('external')) warn('A picture that is only linked to was left out.');
    else if (type === 'error') warn(`A picture was left out. ${message}`);
  }
  return finishHtml(value);
}

function describeFailure(error: unknown) {
  if (error instanceof RangeError) return 'It is nested too deeply.';
  return messageOf(error).includes('[xmldom') ? 'Its XML is damaged.' : messageOf(error);
}

export async function convertDocx(top: Directory, conversion: Conversion): Promise<Converted> {
  if (!fileAt(top, '[Content_Types].xml')) throw new Error('It is a zip, but no Word document.');
  let html = await toHtml(top, conversion).catch((cause: unknown) => {
    throw new Error(`It cannot be read as a Word document. ${describeFailure(cause)}`, { cause });
  });

  for (const part of filesUnder(top)) {
    if (/^(header|footer)\d*\.xml$/.test(part.name)) {
      const paragraphs = findAll(readPart(part), 'w:p').map((each) =>
        findAll(each, 'w:t').join(''),
      );
      warnOfHeader(extractText(parseXml(paragraphs.join(' '))), conversion);
    } else if (part.directory.name === 'embeddings') {
      html += `<p><img src="${conversion.attach(part.name, part.open)}"></p>`;
    }
  }
  const core = readPart(fileAt(top, 'docProps/core.xml'));
  const dateOf = (name: string) => parseDate(contentOf(findAll(core, name)[0] ?? ''));
  return { html, createdAt: dateOf('dcterms:created'), updatedAt: dateOf('dcterms:modified') };
}

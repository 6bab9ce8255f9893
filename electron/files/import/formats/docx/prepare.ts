// Rewrites what mammoth would drop from a document's XML as something that it keeps.
import { codePoint } from 'dingbat-to-unicode';
import { escapeHtml } from '../../../../../shared/richtext/html/escape.js';
import { extractText } from '../../../../../shared/richtext/html/index.js';
import { LETTERS_LOST } from '../../../../../shared/richtext/html/lists.js';
import { DELETIONS_LEFT_OUT, indentStyle, itemStyle, type Conversion } from '../document.js';
import { equationToLatex } from './equations.js';
import type { createNumbering } from './numbering.js';
import type { Styles } from './styles.js';
import { attributeOf, contentOf, elementsNamed, findAll, parseXml, runOf } from './xml.js';

/** A run in this style holds the CSS of its paragraph. */
export const CSS_RUN = 'RussetCss';
export const MARKER_RUN = 'RussetMarker';

const SYMBOL_FONT = /^(Symbol|Webdings|Wingdings( [23])?)$/;
const MIN_RISE_HALF_POINTS = 4;
/** As many as Word allows. */
const MAX_COLUMNS = 63;

const LOSSES = [
  [/<w:delText[\s>]/, DELETIONS_LEFT_OUT],
  [/<a:graphicData\s[^<>]*chart/, 'A chart was left out.'],
  [/<a:graphicData\s[^<>]*diagram/, 'A SmartArt diagram was left out.'],
  [/<w:altChunk\s/, 'A document that is inserted in it was left out. Save it again in Word.'],
] as const;

const fieldMark = (type: string) => `<w:r><w:fldChar w:fldCharType="${type}"/></w:r>`;

/** mammoth reads only the long form of a field. */
function expandField(field: string) {
  const instruction = /\sw:instr="([^"]*)"/.exec(field)?.[1] ?? '';
  return [
    fieldMark('begin'),
    `<w:r><w:instrText>${instruction}</w:instrText></w:r>`,
    fieldMark('separate'),
    contentOf(field),
    fieldMark('end'),
  ].join('');
}

/** Word writes a shape in a new and an old form. mammoth takes the old one, even if there is none. */
function chooseAlternative(both: string) {
  return contentOf(findAll(both, 'mc:Fallback')[0] ?? findAll(both, 'mc:Choice')[0] ?? '');
}

/** mammoth reads a text box only in the older kind of picture. */
function withTextBoxes(drawing: string) {
  const boxes = findAll(drawing, 'w:txbxContent');
  return boxes.length > 0 ? `${drawing}<w:pict>${boxes.join('')}</w:pict>` : drawing;
}

/** A reading aid above a word, as in Japanese, goes after it in brackets. */
const flattenRuby = (ruby: string) =>
  [...findAll(ruby, 'w:rubyBase'), runOf('('), ...findAll(ruby, 'w:rt'), runOf(')')].join('');

/** In a font such as Symbol, the letter m shows as μ. */
function withSymbols(run: string) {
  const font = attributeOf(run, 'w:rFonts', 'w:ascii') ?? '';
  if (!SYMBOL_FONT.test(font)) return run;
  // Word may put such a character in a private range, with the font's own code as its low byte.
  const toSymbol = (each: string) => codePoint(font, each.charCodeAt(0) & 0xff)?.string ?? each;
  return run.replace(/(<w:t(?:\s[^<>]*)?>)([^<>]+)/g, (_, tag: string, text: string) => {
    const symbols = extractText(parseXml(text)).replace(/[!-\xff\uf021-\uf0ff]/g, toSymbol);
    return tag + escapeHtml(symbols);
  });
}

/** Text that is raised or lowered by hand is an exponent or an index too. */
function toVerticalAlignment(position: string, halfPoints: string) {
  if (Math.abs(Number(halfPoints)) < MIN_RISE_HALF_POINTS) return position;
  return `<w:vertAlign w:val="${Number(halfPoints) > 0 ? 'superscript' : 'subscript'}"/>`;
}

/** A row may start some columns in. */
function withSkippedCells(properties: string) {
  const skipped = Math.min(Number(attributeOf(properties, 'w:gridBefore')), MAX_COLUMNS);
  return properties + '<w:tc><w:p/></w:tc>'.repeat(skipped > 0 ? skipped : 0);
}

export function prepareXml(
  xml: string,
  styles: Styles,
  numberOf: ReturnType<typeof createNumbering>,
  { warn }: Conversion,
) {
  function withLayout(properties: string) {
    const item = numberOf(properties);
    if (item?.isLettered && item.level === 0) warn(LETTERS_LOST);
    if (item?.marker) {
      return (
        properties + runOf(itemStyle(item.level), CSS_RUN) + runOf(`${item.marker} `, MARKER_RUN)
      );
    }
    return properties + runOf(indentStyle(item?.indent || styles.indentOf(properties)), CSS_RUN);
  }

  for (const [pattern, message] of LOSSES) if (pattern.test(xml)) warn(message);
  return (
    xml
      // These repeat properties, which must be counted once.
      .replace(elementsNamed('w:pPrChange'), '')
      .replace(elementsNamed('w:rPrChange'), '')
      .replace(elementsNamed('mc:AlternateContent'), chooseAlternative)
      .replace(elementsNamed('m:oMath'), (each) => runOf(`$${equationToLatex(each, warn)}$`))
      .replace(elementsNamed('w:fldSimple'), expandField)
      .replace(elementsNamed('w:ruby'), flattenRuby)
      .replace(elementsNamed('w:rPr'), styles.withRunStyle)
      .replace(elementsNamed('w:trPr'), withSkippedCells)
      .replace(elementsNamed('w:r'), withSymbols)
      .replace(/<w:position w:val="(-?\d+)"\s*\/>/g, toVerticalAlignment)
      .replace(elementsNamed('w:pPr'), withLayout)
      .replace(elementsNamed('w:drawing'), withTextBoxes)
      .replace(/<\/?(m:oMathPara|w:dir|w:bdo|w:rubyBase|w:rt)(\s[^<>]*)?>/g, '')
      .replace(/(?<=<\/?)v:(oval|polyline)\b/g, 'v:shape')
      .replace(/<w:(cr|br w:type="(page|column)")\s*\/>/g, '<w:br/>')
      .replace(/<w:ptab\b/g, '<w:tab')
      .replace(/<w:dstrike\b/g, '<w:strike')
  );
}

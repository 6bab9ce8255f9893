// mammoth reads only the formatting that is applied directly. This finds what a style adds.
import { attributeOf, findAll, indexBy } from './xml.js';

const MAX_ANCESTORS = 10;
/** The properties of a run that bear on its meaning. */
const RUN_PROPERTIES = ['vertAlign', 'position', 'strike', 'dstrike', 'b', 'i', 'u', 'highlight'];
/** A paragraph of such a style becomes a block that is set apart already. */
const SET_APART = /quot|block text|heading|title|source code|preformatted/i;

const tagIn = (xml: string, name: string) =>
  new RegExp(`<w:${name}(?:\\s[^<>]*)?/>`).exec(xml)?.[0];

export function createStyles(stylesXml: string) {
  const byId = indexBy(stylesXml, 'w:style', 'w:styleId');

  /** The properties themselves, then the style that they name, and then those that it is based on. */
  function layersOf(properties: string, reference: 'w:pStyle' | 'w:rStyle') {
    const layers = [properties];
    let style = byId.get(attributeOf(properties, reference) ?? '');
    while (style && layers.length <= MAX_ANCESTORS) {
      layers.push(style);
      style = byId.get(attributeOf(style, 'w:basedOn') ?? '');
    }
    return layers;
  }

  const inherited = (properties: string, name: string, attribute?: string) =>
    layersOf(properties, 'w:pStyle')
      .map((layer) => attributeOf(layer, name, attribute))
      .find((value) => value !== undefined);

  return {
    byId,
    /** A property of a paragraph, or else of its style. */
    inherited,
    /** A paragraph's indent, in twips. */
    indentOf(properties: string) {
      const side = 'w:(?:left|start)';
      const isSetApart = SET_APART.test(inherited(properties, 'w:name') ?? '');
      const left = isSetApart
        ? attributeOf(properties, 'w:ind', side)
        : inherited(properties, 'w:ind', side);
      // The Tab key sets this at a paragraph's start. In a style, it is only how prose is set.
      const firstLine = attributeOf(properties, 'w:ind', 'w:firstLine');
      const hanging = inherited(properties, 'w:ind', 'w:hanging');
      return Number(left ?? 0) + Number(firstLine ?? 0) - Number(hanging ?? 0);
    },
    /** A run's properties, with those of its style as if they were its own. */
    withRunStyle(properties: string) {
      const styles = layersOf(properties, 'w:rStyle').slice(1);
      const isLink = attributeOf(properties, 'w:rStyle') === 'Hyperlink';
      if (styles.length === 0 || isLink) return properties;
      const fromStyles = styles.flatMap((style) => findAll(style, 'w:rPr')).join('');
      const added = RUN_PROPERTIES.filter((name) => !tagIn(properties, name)).map(
        (name) => tagIn(fromStyles, name) ?? '',
      );
      return properties.replace(/<\/w:rPr>$/, (end) => added.join('') + end);
    },
  };
}

export type Styles = ReturnType<typeof createStyles>;

// Word stores no list numbers. A paragraph names a list and a level, itself or through its style, and
// its number comes from counting. mammoth does not count: it would start at 1 after every paragraph
// that interrupts a list, and give a numbered heading no number.
import { extractText } from '../../../../../shared/richtext/html/index.js';
import type { Styles } from './styles.js';
import { attributeOf, indexBy, parseXml } from './xml.js';

const LEVELS = 9;
/** Symbol fonts have their characters in this range. The low byte is the font's own code. */
const SYMBOL = /[\uf000-\uf0ff]/g;

/** Gives a function to call with each paragraph's properties, in order. */
export function createNumbering(numberingXml: string, { byId: styles, inherited }: Styles) {
  const lists = indexBy(numberingXml, 'w:num', 'w:numId');
  const definitions = indexBy(numberingXml, 'w:abstractNum', 'w:abstractNumId');
  /** The last number at each level. Lists that share a definition count on from each other. */
  const counts = new Map<string, number[]>();
  const known = new Map<string, ReturnType<typeof readList>>();

  const definitionOf = (list = '') => definitions.get(attributeOf(list, 'w:abstractNumId')) ?? '';

  function readList(id: string) {
    const list = lists.get(id) ?? '';
    const own = definitionOf(list);
    const linkedStyle = styles.get(attributeOf(own, 'w:numStyleLink') ?? '');
    const definition = linkedStyle
      ? definitionOf(lists.get(attributeOf(linkedStyle, 'w:numId')))
      : own;
    const written = indexBy(definition + list, 'w:lvl', 'w:ilvl');
    const overrides = indexBy(list, 'w:lvlOverride', 'w:ilvl');
    const levels = Array.from({ length: LEVELS }, (_, at) => {
      const xml = written.get(String(at)) ?? '';
      const restart = attributeOf(overrides.get(String(at)) ?? '', 'w:startOverride');
      return {
        start: Number(restart ?? attributeOf(xml, 'w:start') ?? 1),
        mustRestart: restart !== undefined,
        indent: Number(attributeOf(xml, 'w:ind', 'w:(?:left|start)') ?? 0),
        isLettered: /letter|roman/i.test(attributeOf(xml, 'w:numFmt') ?? ''),
        pattern: extractText(parseXml(attributeOf(xml, 'w:lvlText') ?? '')),
      };
    });
    const numbers = counts.get(definition) ?? [];
    counts.set(definition, numbers);
    return { levels, numbers };
  }

  return (properties: string) => {
    const id = inherited(properties, 'w:numId');
    if (!id) return undefined;
    const list = known.get(id) ?? readList(id);
    known.set(id, list);
    const { levels, numbers } = list;
    const level = Number(inherited(properties, 'w:ilvl') ?? 0);
    const format = levels[level];
    if (!format) return undefined;
    // An item's further paragraph has a blank marker, and only its level's indent.
    if (!format.pattern.trim()) return { indent: format.indent };

    const last = format.mustRestart ? undefined : numbers[level];
    format.mustRestart = false;
    numbers.length = level;
    numbers.push(last === undefined ? format.start : last + 1);
    const marker = format.pattern
      .replace(/%(\d)/g, (_, place) => String(numbers[place - 1] ?? levels[place - 1]?.start ?? 1))
      .replace(SYMBOL, (symbol) => String.fromCharCode(symbol.charCodeAt(0) & 0xff));
    return { level, marker, isLettered: format.isLettered };
  };
}

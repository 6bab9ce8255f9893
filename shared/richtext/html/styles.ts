// The little of CSS that says something about a note.
import type { Element } from 'domhandler';

export type Style = Readonly<Partial<Record<string, string>>>;

const NO_STYLE: Style = {};
const READ =
  /^(font(-weight|-style|-family)?|text-(decoration(-line)?|align)|background(-color)?|white-space(-collapse)?|vertical-align|display|visibility|width|height|mso-(list|hide)|--?e(n|vernote)-.*)$/;

function parseStyle(text: string) {
  const style: Record<string, string> = {};
  for (const declaration of text.toLowerCase().split(';')) {
    const colon = declaration.indexOf(':');
    const name = declaration.slice(0, Math.max(colon, 0)).trim();
    if (!READ.test(name)) continue;
    const value = declaration.slice(colon + 1).replace('!important', '');
    style[name.replace(/^-en-/, '--en-')] = value.trim();
  }
  return style;
}

/** The styles of one document: `style` attributes, over the `.class` and `tag.class` rules so far. */
export function createStyles() {
  const parsed = new Map<string, Style>();
  const rules = new Map<string, Style>();

  function addRule(selectors: string, body: string) {
    // A rule that is too intricate to be read here may show what this one hides.
    const style = parseStyle(body);
    delete style.display;
    delete style.visibility;
    for (const selector of selectors.split(',').map((each) => each.trim())) {
      if (/^\w*\.[\w-]+$/.test(selector)) rules.set(selector, { ...rules.get(selector), ...style });
    }
  }

  return {
    addSheet(css: string) {
      let depth = 0;
      let selectors = '';
      let previous = '';
      for (const part of css.replace(/\/\*[^]*?(\*\/|$)|<!--|-->/g, '').split(/([{}])/)) {
        if (part === '{' && depth++ === 0) selectors = previous.split(';').at(-1) ?? '';
        if (part === '}' && depth > 0 && --depth === 0) addRule(selectors, previous);
        previous = part;
      }
    },
    of({ name, attribs }: Element): Style {
      let own = attribs.style ? parsed.get(attribs.style) : NO_STYLE;
      if (!own) parsed.set(attribs.style ?? '', (own = parseStyle(attribs.style ?? '')));
      if (rules.size === 0 || !attribs.class) return own;
      const style = {};
      for (const each of attribs.class.split(/\s+/)) {
        Object.assign(style, rules.get(`.${each}`), rules.get(`${name}.${each}`));
      }
      return Object.assign(style, own);
    },
  };
}

/** For screen readers alone, or a page's own furniture: edit links, line numbers. */
const JUNK_CLASS =
  /(^|\s)(sr-only|visually-?hidden|screen-reader-text|katex-mathml|mw-editsection|headerlink|linenos?|Apple-interchange-newline)(\s|$)/;

export const isHidden = ({ name, attribs }: Element, style: Style) =>
  style.display === 'none' ||
  style.visibility === 'hidden' ||
  style['mso-hide'] === 'all' ||
  // Russet draws a box for other programs, which the item's own attribute repeats.
  (attribs['data-box'] === '' && name === 'span') ||
  (attribs.hidden !== undefined && attribs.hidden !== 'until-found') ||
  (attribs.class !== undefined && JUNK_CLASS.test(attribs.class));

export const isPlain = (style: Style) => style === NO_STYLE;

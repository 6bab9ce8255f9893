// The little of CSS that says something about a note.
import { isText, type Element } from 'domhandler';

export type Style = Readonly<Partial<Record<string, string>>>;

const NO_STYLE: Style = {};
const RELEVANT_PROPERTY =
  /^(font(-weight|-style|-family|-variant-position)?|text-(decoration(-line)?|align|indent)|(margin|padding)(-left|-right|-inline-start)?|background(-color)?|white-space(-collapse)?|vertical-align|position|top|bottom|list-style-type|display|visibility|width|height|mso-(list|hide)|--?e(n|vernote)-.*)$/;

function parseStyle(text: string) {
  const style: Record<string, string> = {};
  for (const declaration of text.toLowerCase().split(';')) {
    const colon = declaration.indexOf(':');
    const name = declaration.slice(0, Math.max(colon, 0)).trim();
    if (!RELEVANT_PROPERTY.test(name)) continue;
    const value = declaration.slice(colon + 1).replace('!important', '');
    style[name.replace(/^-en-/, '--en-')] = value.trim();
  }
  return style;
}

const CLASS_SELECTOR = /^\w*\.[\w-]+$/;
/** CSS comments, and the marks of an HTML comment that may surround a style sheet. */
const COMMENTS = /\/\*[^]*?(\*\/|$)|<!--|-->/g;

/** The styles of one document. */
export type Styles = {
  /** Takes in the `.class` and `tag.class` rules of a style sheet. */
  addSheet: (css: string) => void;
  /** An element's `style` attribute, over the rules that have been added so far. */
  of: (element: Element) => Style;
};

export function createStyles(): Styles {
  const parsed = new Map<string, Style>();
  const rules = new Map<string, Style>();

  function addRule(selectors: string, body: string) {
    // A style sheet's rules are not allowed to hide an element, because another rule, too complex
    // for this reader, might show the element again.
    const style = parseStyle(body);
    delete style.display;
    delete style.visibility;
    for (const selector of selectors.split(',').map((each) => each.trim())) {
      if (CLASS_SELECTOR.test(selector)) rules.set(selector, { ...rules.get(selector), ...style });
    }
  }

  function inlineStyle(text: string | undefined) {
    if (!text) return NO_STYLE;
    let style = parsed.get(text);
    if (!style) {
      style = parseStyle(text);
      parsed.set(text, style);
    }
    return style;
  }

  return {
    addSheet(css) {
      let depth = 0;
      let selectors = '';
      let previous = '';
      for (const part of css.replace(COMMENTS, '').split(/([{}])/)) {
        if (part === '{') {
          if (depth === 0) selectors = previous.split(';').at(-1) ?? '';
          depth += 1;
        } else if (part === '}' && depth > 0) {
          depth -= 1;
          if (depth === 0) addRule(selectors, previous);
        }
        previous = part;
      }
    },
    of({ name, attribs }) {
      const own = inlineStyle(attribs.style);
      if (rules.size === 0 || !attribs.class) return own;
      const style = {};
      for (const each of attribs.class.split(/\s+/)) {
        Object.assign(style, rules.get(`.${each}`), rules.get(`${name}.${each}`));
      }
      return Object.assign(style, own);
    },
  };
}

/** Classes of text for screen readers alone, or that is not content: edit links, line numbers. */
const JUNK_CLASS =
  /(^|\s)(sr-only|visually-?hidden|screen-reader-text|mw-editsection|headerlink|linenos?|Apple-interchange-newline)(\s|$)/;

/** Wikipedia draws a fraction's signs, and has them as text only for screen readers. */
const isSignOfFraction = ([only, next]: Element['children']) =>
  only !== undefined && !next && isText(only) && /^[+/\u00A0]$/.test(only.data);

export const isHidden = ({ name, attribs, children }: Element, style: Style) =>
  style.display === 'none' ||
  style.visibility === 'hidden' ||
  style['mso-hide'] === 'all' ||
  // HTML from Russet draws each checkbox for other programs to show. That drawing is skipped here,
  // as the list item's own attribute says the same.
  (attribs['data-box'] === '' && name === 'span') ||
  (attribs.hidden !== undefined && attribs.hidden !== 'until-found') ||
  (attribs.class !== undefined && JUNK_CLASS.test(attribs.class) && !isSignOfFraction(children));

export const isPlain = (style: Style) => style === NO_STYLE;

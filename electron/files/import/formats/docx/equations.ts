// Word's equations as LaTeX. A structure that has no case here gives its text, with a warning.
import { isTag, type AnyNode, type Element } from 'domhandler';
import { extractText } from '../../../../../shared/richtext/html/index.js';
import { childNamed, parseXml } from './xml.js';
import { escapeLatex } from '../../../../../shared/richtext/html/escape.js';

const ACCENTS: Partial<Record<string, string>> = {
  '\u0302': 'hat',
  '\u0303': 'tilde',
  '\u0304': 'bar',
  '\u0305': 'bar',
  '\u203e': 'bar',
  '\u0307': 'dot',
  '\u0308': 'ddot',
  '\u20d7': 'vec',
};
/** The commands for alphabets in which a letter means something else, as ℝ does. */
const ALPHABETS: Partial<Record<string, string>> = {
  'double-struck': 'mathbb',
  script: 'mathcal',
  fraktur: 'mathfrak',
};
/** These only hold their parts, in order. */
const PLAIN = /^(m:(omath|e|box|borderbox|func|fname)|w:(ins|r))$/;
const UNSEEN = /pr$|^w:(del|bookmark|prooferr|lastrendered)/;

export function equationToLatex(xml: string, warn: (message: string) => void) {
  const convertAll = (nodes: readonly AnyNode[]): string[] => nodes.filter(isTag).map(convert);

  function convert({ name, children }: Element) {
    const partsNamed = (wanted: string, nodes = children) =>
      nodes.filter(isTag).filter((each) => each.name === wanted);
    const contentOf = (element: Element) => convertAll(element.children).join('');
    const part = (wanted: string) => partsNamed(`m:${wanted}`).map(contentOf).join('');
    const braced = (wanted: string, before = '') => {
      const latex = part(wanted);
      return latex || !before ? `${before}{${latex}}` : '';
    };
    const scripts = () => braced('sub', '_') + braced('sup', '^');
    const setting = (wanted: string, usual: string) => {
      const settings = childNamed(children, `${name}pr`)?.children ?? [];
      return childNamed(settings, `m:${wanted}`)?.attribs['m:val'] ?? usual;
    };
    const matrix = (rows: string[]) => `\\begin{matrix}${rows.join(' \\\\ ')}\\end{matrix}`;

    switch (name) {
      case 'm:t':
      case 'w:t':
        return escapeLatex(extractText(children));
      case 'm:r': {
        const alphabet = ALPHABETS[setting('scr', '')];
        const text = convertAll(children).join('');
        if (alphabet) return `\\${alphabet}{${text}}`;
        // Upright letters are a name, such as sin, and no product.
        const isName = setting('sty', '') === 'p' && /^[a-z]{2,}$/i.test(text);
        return isName ? `\\operatorname{${text}}` : text;
      }
      case 'm:f':
        return setting('type', 'bar') === 'noBar'
          ? `{${braced('num')} \\atop ${braced('den')}}`
          : `\\frac${braced('num')}${braced('den')}`;
      case 'm:ssup':
      case 'm:ssub':
      case 'm:ssubsup':
        return braced('e') + scripts();
      case 'm:spre':
        return `{}${scripts()}${braced('e')}`;
      case 'm:rad':
        return `\\sqrt[${part('deg')}]`.replace(/\[\]$/, '') + braced('e');
      case 'm:nary':
        return setting('chr', '∫') + scripts() + braced('e');
      case 'm:limlow':
        return `\\underset${braced('lim')}${braced('e')}`;
      case 'm:limupp':
        return `\\overset${braced('lim')}${braced('e')}`;
      case 'm:bar':
        return (setting('pos', 'bot') === 'top' ? '\\overline' : '\\underline') + braced('e');
      case 'm:acc': {
        const accent = setting('chr', '\u0302');
        return `\\${ACCENTS[accent] ?? `overset{${escapeLatex(accent)}}`}${braced('e')}`;
      }
      case 'm:d': {
        const inside = partsNamed('m:e')
          .map(contentOf)
          .join(escapeLatex(setting('sepchr', '|')));
        return escapeLatex(setting('begchr', '(')) + inside + escapeLatex(setting('endchr', ')'));
      }
      case 'm:eqarr':
        return matrix(partsNamed('m:e').map(contentOf));
      case 'm:m':
        return matrix(
          partsNamed('m:mr').map((row) =>
            partsNamed('m:e', row.children).map(contentOf).join(' & '),
          ),
        );
    }
    if (UNSEEN.test(name)) return '';
    if (!PLAIN.test(name)) warn('Part of an equation was kept only as its text.');
    return convertAll(children).join('');
  }

  return convertAll(parseXml(xml)).join('').trim();
}

import type { Fragment, Node } from 'prosemirror-model';
import { isPictureName } from '../../../shared/richtext/attached-files.js';
import { findPlace } from '../../../shared/richtext/places.js';
import {
  embedNode,
  linkToSection,
  parseWikiLink,
  WIKI_LINKS,
  wikiLinkNode,
} from '../../../shared/richtext/wiki-links.js';
import type { Linker } from './linker.js';
import { splitSize } from './loose-links.js';
import { CODE, replaceText } from './replace-text.js';

/** The text between a link's brackets. Code gets its backticks back, as a file's name may have them. */
function insideOf({ content }: Fragment) {
  const written = content.map(({ text = '', marks }) =>
    marks.some(({ type }) => type.spec.code) ? `\`${text}\`` : text,
  );
  return written.join('').replace(/^!?\[\[|\]\]$/g, '');
}

/**
 * Turns `[[links]]` and `![[embeds]]` into links, embeds and attachments. Any that has no target stays as
 * it was written.
 */
export const resolveWikiLinks = (doc: Node, linker: Linker) =>
  replaceText(doc, WIKI_LINKS, ([source, bang], found) => {
    const { marks } = found.child(0);
    const inside = insideOf(found);
    const link = parseWikiLink(inside);
    const { name, section, alias } = link;
    const isEmbed = bang === '!';
    const isInThisNote = !name && !isEmbed && findPlace(doc, section) !== undefined;
    const target = isInThisNote ? linker.self : linker.resolve(name, 'name');
    if (target?.kind === 'file') {
      const { label, width } = splitSize(`|${alias}`);
      return linker.attach(target, { label: label.slice(1), width, isShown: isEmbed });
    }
    // The `#` may be part of a name, as in `[[C# notes]]`.
    const whole = !target && !isEmbed && name && section && linker.resolve(link.place, 'name');
    if (whole && whole.kind === 'note') {
      return wikiLinkNode({ ...link, title: link.place, section: '' }, whole.id, marks);
    }
    if (!target && isEmbed && isPictureName(name)) linker.warnIfMissing(name);
    if (!target) return undefined;
    if (isEmbed) return embedNode(inside, target.id, marks);
    if (!source.includes(CODE)) return wikiLinkNode(link, target.id, marks);

    const start = alias ? source.indexOf('|') + 1 : '[['.length;
    const words = found.cut(start, found.size - ']]'.length).content;
    return words.map((each) => each.mark(linkToSection(target.id, section).addToSet(each.marks)));
  });

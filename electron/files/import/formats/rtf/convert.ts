// Turns RTF into HTML. The libraries that read RTF either need a browser, or know no tables, links
// or pictures.
import { codePoint } from 'dingbat-to-unicode';
import { extractText, parseTree } from '../../../../../shared/richtext/html/index.js';
import type { SourceFile } from '../../format-reader.js';
import {
  DELETIONS_LEFT_OUT,
  joinParagraphs,
  warnOfHeader,
  type Conversion,
  type Converted,
} from '../document.js';
import { applyControl, cssOf, PLAIN, type Formatting } from './formatting.js';
import { readHeader } from './header.js';
import {
  controlIn,
  groupsIn,
  isControl,
  isGroup,
  nameOf,
  parseRtf,
  rawTextOf,
  type Control,
  type Group,
} from './parse.js';
import { createStory, type Story } from './story.js';
import { escapeHtml } from '../../../../../shared/richtext/html/escape.js';

// prettier-ignore
const CHARACTERS = new Map(Object.entries({
  tab: '\t', nestcell: '\t', line: '\n', '~': '\u00a0', _: '\u2011', emdash: '—', endash: '–',
  emspace: '\u2003', enspace: '\u2002', qmspace: '\u2005', bullet: '•', lquote: '‘', rquote: '’',
  ldblquote: '“', rdblquote: '”', zwj: '\u200d', zwnj: '\u200c', ltrmark: '\u200e', rtlmark: '\u200f',
}));
const PICTURE_TYPES = { pngblip: 'png', jpegblip: 'jpg', emfblip: 'emf', wmetafile: 'wmf' };
/** Groups that hold settings, or that repeat something for older readers. */
const UNSEEN =
  /^(fonttbl|colortbl|stylesheet|info|list(override)?table|pn|nonshppict|nonesttables|xe|tc|[af]?f?tn(sep|cn)\w*)$/;
const HEADER = /^(header|footer)[lrf]?$/;
const HYPERLINK = /^\s*HYPERLINK\s+(?:"([^"]+)"|([^\s\\"]+))(?:.*?\\l\s+"([^"]+)")?/;
/** Symbol fonts have their characters in this range. */
const SYMBOL_PAGE = 0xf0;

/** The character that a field such as `SYMBOL 109 \f "Symbol"` stands for. */
function symbolOfField(instruction: string) {
  const code = Number(/^SYMBOL\s+(\w+)/i.exec(instruction)?.[1]);
  if (!(code > 0 && code <= 0xffff)) return undefined;
  const font = /\\f\s*"([^"]+)"/.exec(instruction)?.[1] ?? '';
  return codePoint(font, code)?.string ?? String.fromCharCode(code);
}

/** @param conversion its `find` looks beside the file, for the pictures of an .rtfd */
export function convertRtf(
  bytes: Buffer,
  conversion: Conversion & Pick<SourceFile, 'find'>,
): Converted {
  const { attach, find, warn } = conversion;
  const root = parseRtf(bytes, warn);
  const header = readHeader(root, warn);
  const footnotes: string[] = [];

  /** A group as a story of its own. */
  function htmlOf(group: Group, { fallbackLength, character: { font } }: Formatting) {
    const story = createStory();
    const last = readTokens(group, story, {
      paragraph: {},
      character: { css: {}, font },
      fallbackLength,
    });
    return story.finish(last.paragraph);
  }

  const textOf = (group: Group, formatting: Formatting) =>
    extractText(parseTree(htmlOf(group, formatting))).trim();

  /** Apple marks a ticked item with ✓. In Word, that is only a kind of bullet. */
  const markerOf = (text: string) =>
    text === '✓' && controlIn(root, 'cocoartf') ? '☑' : text || '•';

  function readPicture(group: Group, story: Story, { href }: Formatting) {
    const type = Object.entries(PICTURE_TYPES).find(([word]) => controlIn(group, word))?.[1];
    if (!type) return warn('A picture in an old format was left out.');
    const open = () => [Buffer.from(rawTextOf(group).replace(/\s/g, ''), 'hex')];
    story.addHtml(`<img src="${attach(`Picture.${type}`, open)}">`, href);
  }

  function readAppleAttachment(group: Group, story: Story, formatting: Formatting) {
    const name = textOf(group, formatting);
    const file = find(name);
    if (file) return story.addHtml(`<img src="${attach(file.name, file.open)}">`);
    warn(`The attachment ${name} is missing. Choose the whole .rtfd to get it.`);
    story.addHtml(escapeHtml(name));
  }

  function readField(group: Group, story: Story, formatting: Formatting) {
    const instruction = textOf(groupsIn(group, 'fldinst')[0] ?? [], formatting);
    if (instruction.startsWith('FORMCHECKBOX')) {
      const settings = groupsIn(group, 'formfield').flat(2);
      const state = controlIn(settings, 'ffres')?.value;
      // 25 stands for the field's default.
      const isTicked = (state === 25 ? controlIn(settings, 'ffdefres')?.value : state) === 1;
      return story.addHtml(`<input type="checkbox"${isTicked ? ' checked' : ''}>`);
    }
    // An old equation has no result, only its formula.
    if (/^EQ\b/i.test(instruction)) {
      warn('An equation was kept as the text of its field.');
      return story.addHtml(escapeHtml(instruction));
    }
    const symbol = symbolOfField(instruction);
    if (symbol) return addText(symbol, story, formatting);
    const [, quoted, bare, anchor] = HYPERLINK.exec(instruction) ?? [];
    // A field doubles each backslash.
    const address = quoted?.replaceAll('\\\\', '\\') ?? bare;
    const href = address && anchor ? `${address}#${anchor}` : address;
    for (const result of groupsIn(group, 'fldrslt')) {
      readTokens(result, story, { ...formatting, href: href ?? formatting.href });
    }
  }

  function readFootnote(group: Group, story: Story, formatting: Formatting, lead = '') {
    const at = footnotes.push('') - 1;
    const label = `[^${at + 1}]`;
    footnotes[at] = joinParagraphs(htmlOf(group, formatting)).replace(
      /^<p [^>]*>\s*|^/,
      `<p>${label}: ${lead}`,
    );
    story.addHtml(label);
  }

  function readGroup(group: Group, story: Story, formatting: Formatting): unknown {
    const [first] = group;
    const name = nameOf(group);
    const readInner = (...names: string[]) =>
      groupsIn(group, ...names).forEach((inner) => readGroup(inner, story, formatting));
    // What follows Apple's attachment in its group is only a placeholder.
    if (isGroup(first) && nameOf(first) === 'NeXTGraphic') {
      return readAppleAttachment(first, story, formatting);
    }
    switch (name) {
      case 'pict':
        return readPicture(group, story, formatting);
      case 'field':
        return readField(group, story, formatting);
      case 'listtext':
      case 'pntext':
        return story.setMarker(markerOf(textOf(group, formatting)));
      case 'footnote':
        return readFootnote(group, story, formatting);
      case 'annotation':
        return readFootnote(group, story, formatting, 'Comment: ');
      case 'shp':
      case 'shpgrp':
      case 'do':
        // The last name keeps the search out of the copy for older readers.
        return readInner('pict', 'shptxt', 'dptxbxtext', 'shprslt');
      case 'shprslt':
        return undefined;
      case 'shptxt':
      case 'dptxbxtext':
        return story.addAfterParagraph(htmlOf(group, formatting));
      case 'object':
        warn('An embedded object was left out, but for its picture.');
        return readInner('result');
      case 'mmath':
        warn('An equation was left out, but for its picture. Import a .docx to keep it.');
        return readInner('mmathPict');
      case 'upr':
        return readInner('ud');
      case 'ud':
      case 'shppict':
      case 'mmathPict':
        return readTokens(group, story, formatting);
      case 'nesttableprops':
        return story.endParagraph({ isInTable: true });
    }
    if (HEADER.test(name)) return warnOfHeader(textOf(group, formatting), conversion);
    const isOptional = isControl(first) && first.word === '*';
    return isOptional || UNSEEN.test(name) ? undefined : readTokens(group, story, formatting);
  }

  function addText(text: string, story: Story, formatting: Formatting) {
    if (formatting.character.isDeleted) warn(DELETIONS_LEFT_OUT);
    else if (text) story.addText(text, cssOf(formatting), formatting.href);
  }

  function unicodeOf(value: number, { character }: Formatting) {
    // A code unit is written as a signed number.
    const unit = value & 0xffff;
    const symbol = unit >> 8 === SYMBOL_PAGE && header.symbolOf(unit & 0xff, character.font);
    return symbol || String.fromCharCode(unit).replace('\u2028', '\n');
  }

  function readControl({ word, value = 0 }: Control, story: Story, formatting: Formatting) {
    const character = word === 'u' ? unicodeOf(value, formatting) : CHARACTERS.get(word);
    if (character) addText(character, story, formatting);
    else if (/^(par|sect|page)$/.test(word)) story.endParagraph(formatting.paragraph);
    else if (word === 'cell') story.endCell(formatting.paragraph);
    else if (word === 'row') story.endRow();
    else if (word === 'trowd') story.startRowFormat();
    else if (word === 'cellx') story.addCellEdge(value);
  }

  /** Returns the formatting at the group's end. */
  function readTokens(group: Group, story: Story, outer: Formatting) {
    let formatting = outer;
    let toSkip = 0;
    for (const token of group) {
      if (isGroup(token)) {
        toSkip = 0;
        readGroup(token, story, formatting);
      } else if (!isControl(token)) {
        addText(header.decode(token.slice(toSkip), formatting.character.font), story, formatting);
        toSkip = 0;
      } else {
        readControl(token, story, formatting);
        formatting = applyControl(formatting, token, header);
        toSkip = token.word === 'u' ? formatting.fallbackLength : 0;
      }
    }
    return formatting;
  }

  const body = htmlOf(root, PLAIN);
  return { html: body + footnotes.join(''), ...header.dates };
}

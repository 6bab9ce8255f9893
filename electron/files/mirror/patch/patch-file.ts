// Writes a note into a file that someone else has written or edited. Only the lines of what has changed
// in the note are changed in the file.
import type { Node } from 'prosemirror-model';
import {
  findField,
  joinFrontMatter,
  parseFields,
  splitFrontMatter,
} from '../../../../shared/richtext/front-matter.js';
import { isEmptyContainer } from '../../../../shared/richtext/markdown/blank-lines.js';
import { toMarkdown } from '../../../../shared/richtext/markdown/index.js';
import type { HidesDefinition } from '../../../../shared/richtext/markdown/link-definitions.js';
import { schema } from '../../../../shared/richtext/schema.js';
import type { NoteContent } from '../../note-file/content.js';
import { writeFields, type OwnFields } from '../../note-file/fields.js';
import { splitFile, type NoteFile } from '../../note-file/read.js';
import { firstLineOf } from '../../note-file/titles.js';
import { takeTitle } from '../../note-file/write.js';
import type { Base } from '../base.js';
import { mergeBlock } from '../merge-blocks.js';
import { hideDefinitionsNotIn } from '../orphaned-definitions.js';
import { joinLines, splitLines, toNormalText } from './lines.js';
import type { Targets } from './link-spellings.js';
import { mergeInline } from './merge-inline.js';
import { patchBody } from './patch-body.js';
import { candidatesForTitle, toHeadLines, withPin, withProperties } from './patch-front-matter.js';
import { withoutEdgeSpaces, withoutLastBlanks } from './trim.js';

type RichText = Extract<NoteContent, { mode: 'richtext' }>;

export type PatchOptions = {
  base: Pick<Base, 'text' | 'name' | 'hasAddedTitle'>;
  /** The note as it was when the file had that text. */
  before: RichText;
  after: RichText;
  own: OwnFields;
  /** Lines that the file had a short while ago. Their links' spellings count too. */
  removedLines: readonly string[];
  /** The file's name now, without its extension. */
  stem: string;
  /** Parses a file. `name` is its title if it gives none. */
  read: (file: NoteFile, name: string, hidesDefinition?: HidesDefinition) => Promise<NoteContent>;
  targets: Targets;
};

const EMPTY = schema.node('doc', null, schema.node('paragraph'));

const hasTitleField = (yaml: string) => findField(parseFields(yaml), 'title') !== undefined;

/** The title that a file holds outside its body, if there is one, and the body. */
function splitTitle(content: NoteContent): { title?: string; doc: Node } {
  if (content.mode !== 'richtext') return { doc: EMPTY };
  if (!content.isTitleApart) return { doc: content.doc };
  const { title, doc = EMPTY } = takeTitle(content.doc);
  return { title, doc };
}

/** Resolves to the new text, and to what stands in for its title. */
export async function patchFile(options: PatchOptions) {
  const { base, before, after, own, removedLines, stem, read, targets } = options;
  const lines = splitLines(base.text);
  const normal = toNormalText(lines);
  const { yaml: oldYaml = '', body } = splitFrontMatter(normal);
  const headLength = lines.length - splitLines(body).length;
  const { file } = splitFile(normal);
  const isOwn = file.fields.id !== undefined;

  async function readBody(markdown: string, hidesDefinition?: HidesDefinition) {
    const bodyAlone = { fields: { id: file.fields.id }, yaml: '', body: markdown };
    const content = await read(bodyAlone, '', hidesDefinition);
    return content.mode === 'richtext' ? content.doc : EMPTY;
  }

  const { title, doc } = splitTitle(after);
  const inFile = await readBody(body, hideDefinitionsNotIn(before.doc));
  // What Enter and the space bar leave behind is not worth a `<br>` or a `&#32;` in someone's file.
  const endsInBreak = !isEmptyContainer(inFile) && withoutLastBlanks(inFile) !== inFile;
  function trim(each: Node) {
    const trimmed = isOwn ? each : withoutEdgeSpaces(each);
    return endsInBreak ? trimmed : withoutLastBlanks(trimmed);
  }
  // What the file spells in its own way can read differently from what the note holds.
  const wanted = mergeBlock(inFile, trim(splitTitle(before).doc), trim(doc), mergeInline);
  const patched = await patchBody(lines.slice(headLength), inFile, wanted, {
    read: readBody,
    targets,
    isOwn,
    removedLines,
  });

  const hasNewProperties = (before.yaml ?? '') !== (after.yaml ?? '');
  const hasNewPin = (file.fields.pinned ?? false) !== (own.pinned ?? false);
  const hasUsersTitle = hasTitleField(oldYaml) && !base.hasAddedTitle;
  const ownYaml = { yaml: writeFields({ ...own, title }, after.yaml ?? ''), name: stem };

  /** Finds the least change to the front matter with which the file reads as having the right title. */
  async function chooseFrontMatter() {
    if (isOwn) {
      const isSame = !hasNewProperties && !hasNewPin && file.fields.title === title;
      return isSame ? { yaml: oldYaml, name: base.name } : ownYaml;
    }
    let yaml = hasNewProperties
      ? withProperties(oldYaml, before.yaml ?? '', after.yaml ?? '')
      : oldYaml;
    if (hasNewPin) yaml = withPin(yaml, own.pinned === true);
    const firstFilled = wanted.children.findIndex(({ textContent }) => textContent.trim());
    const start = toMarkdown(
      wanted.type.create(null, wanted.children.slice(0, Math.max(0, firstFilled) + 1)),
    );
    const line = title ?? firstLineOf(wanted);
    const prefersNoField = line === stem && !hasUsersTitle;
    for (const candidate of candidatesForTitle(yaml, line, prefersNoField)) {
      for (const name of [base.name, stem, '']) {
        const trial = await read(splitFile(joinFrontMatter(candidate, start)).file, name);
        if (splitTitle(trial).title === title) return { yaml: candidate, name };
      }
    }
    return ownYaml;
  }

  const { yaml, name } = await chooseFrontMatter();
  const oldHead = lines.slice(0, headLength);
  const head = yaml === oldYaml ? oldHead : toHeadLines(yaml, oldHead);
  return {
    text: joinLines([...head, ...patched.lines], lines),
    name,
    hasAddedTitle: hasTitleField(yaml) && !hasUsersTitle,
    isRewritten: patched.isRewritten,
  };
}

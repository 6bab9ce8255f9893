// A note holds what a link leads to, and not how its file spelled it. This finds the spellings in a
// file, and puts them back in place of the `russet://` links that the Markdown writer gives.
import type { Node } from 'prosemirror-model';
import type { NamedFile } from '../../../../shared/richtext/attached-files.js';
import { toMarkdown } from '../../../../shared/richtext/markdown/index.js';
import type { NoteId } from '../../../../shared/notes/workspace.js';
import { toUrl } from '../../note-file/write.js';
import type { Line } from './lines.js';
import {
  asPathLink,
  asReference,
  asWikiLink,
  parseWritten,
  withoutEmptyFragments,
  WRITTEN_LINK,
  type WrittenLink,
} from './written-link.js';

const LABEL = String.raw`\[(?:\\.|[^\\[\]]|\[[^[\]]*\])*\]`;
const WIKI = String.raw`!?\[\[[^[\]]+\]\]`;
const IN_PARENTHESES = String.raw`\((?:\\.|[^\\()]|\([^()]*\))*\)`;
/** Whatever may be a link or a picture. The parser then tells which of them are. */
const CANDIDATE = new RegExp(
  String.raw`${WIKI}|<img\s[^<>]*>|!?${LABEL}(?:${IN_PARENTHESES}|\[[^[\]]*\])?`,
  'gi',
);
/** In `[words][label]`, `[label][]` or `[label]`. */
const LABEL_OF_REFERENCE = /\[([^[\]]+)\](?:\[\])?$/;
const PATH_OF_LINK = /\]\(([^\s()<>]+)[ )]/;
const CHECKBOX = /^\[[ xX]?\]$/;

/** The ways to name a link's target from the file that is being written. */
export type Targets = {
  /** A relative path, in segments. */
  pathTo: (target: NoteId | NamedFile) => readonly string[] | undefined;
  /** A name for a wiki link. */
  nameFor: (target: NoteId | NamedFile) => string | undefined;
};

export type Speller = {
  /** Says where in the file the next text goes, since one target can have several spellings. */
  goTo: (line: number) => void;
  /** Respells the links in one line of the writer's Markdown. */
  spell: (markdown: string, isInTable: boolean) => string;
};

/** `text` is in the file, and `written` is what the writer makes of it. */
export type Spelling = { line: number; text: string; written: string };

const unescapePipes = (text: string) => text.replaceAll('\\|', '|');
const isWiki = (text: string) => /^!?\[\[/.test(text);

/** @param read parses Markdown as the file's body is parsed */
export async function findSpellings(
  lines: readonly Line[],
  definitions: readonly Line[],
  read: (markdown: string) => Promise<Node>,
) {
  const isDefinition = new Set(definitions);
  const candidates = lines.flatMap((each, line) => {
    const found = isDefinition.has(each) ? [] : (each.text.match(CANDIDATE) ?? []);
    return found
      .filter((text) => !CHECKBOX.test(text))
      .map((text) => ({ line, text: unescapePipes(text) }));
  });
  if (candidates.length === 0) return [];
  const defined = definitions.map(({ text }) => text.replace(/^[\s>]*/, '')).join('\n');
  // The word in front keeps each from being read as the start of another kind of block.
  const doc = await read([...candidates.map(({ text }) => `x ${text}`), defined].join('\n\n'));
  return candidates.map((candidate, at): Spelling => {
    const markdown = toMarkdown(doc.type.create(null, doc.maybeChild(at) ?? doc.child(0)));
    return { ...candidate, written: withoutEmptyFragments(markdown.slice('x '.length).trimEnd()) };
  });
}

/** @param isOwn Russet wrote the file */
export function createSpeller(
  spellings: readonly Spelling[],
  targets: Targets,
  isOwn: boolean,
): Speller {
  const byWritten = new Map<string, Spelling[]>();
  const byTarget = new Map<string, string>();
  /** The label of the definition that gives each address. */
  const definitions = new Map<string, string>();
  /** How many more wiki links the file has than links by path. */
  let wikiLead = 0;
  for (const spelling of spellings) {
    const { text, written } = spelling;
    byWritten.set(written, [...(byWritten.get(written) ?? []), spelling]);
    const link = parseWritten(written);
    if (isWiki(text)) wikiLead += 1;
    else if (link?.target) wikiLead -= 1;
    if (!link) continue;
    const label = LABEL_OF_REFERENCE.exec(text)?.[1];
    if (label) definitions.set(link.address, label);
    const key = JSON.stringify(link.target);
    if (link.target && !byTarget.has(key)) byTarget.set(key, text);
  }
  const used = new Set<Spelling>();
  let line = 0;

  function spellAsBefore(written: string) {
    const all = byWritten.get(withoutEmptyFragments(written)) ?? [];
    const spelling = all.find((each) => each.line >= line && !used.has(each)) ?? all[0];
    if (spelling) used.add(spelling);
    return spelling?.text;
  }

  function wikiModelFor(target: NoteId | NamedFile) {
    const model = byTarget.get(JSON.stringify(target));
    if (model) return isWiki(model) ? model : undefined;
    const name = wikiLead > 0 ? targets.nameFor(target) : undefined;
    return name && `[[${name}]]`;
  }

  function pathFor(target: NoteId | NamedFile) {
    const oldPath = PATH_OF_LINK.exec(byTarget.get(JSON.stringify(target)) ?? '')?.[1];
    if (oldPath) return oldPath.replace(/#width=\d+$/, '');
    const names = targets.pathTo(target);
    return names && toUrl(names);
  }

  /** For a link that is new, or whose words or width have changed. */
  function spellAnew(link: WrittenLink) {
    const definition = definitions.get(link.address);
    if (definition) return asReference(link, definition);
    if (!link.target) return undefined;
    const model = wikiModelFor(link.target);
    const wikiLink = model && asWikiLink(link, model);
    if (wikiLink) return wikiLink;
    const path = pathFor(link.target);
    return path && asPathLink(link, path, isOwn);
  }

  return {
    goTo(next) {
      line = next;
      used.clear();
    },
    spell: (markdown, isInTable) =>
      markdown.replace(WRITTEN_LINK, (found) => {
        const written = isInTable ? unescapePipes(found) : found;
        const link = parseWritten(written);
        const spelled = spellAsBefore(written) ?? (link && spellAnew(link)) ?? written;
        return isInTable ? spelled.replaceAll('|', '\\|') : spelled;
      }),
  };
}

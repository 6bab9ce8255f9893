// Renames or removes a tag throughout one note, with the tags inside it, and can take that back.
import { stringify } from 'yaml';
import * as Y from 'yjs';
import type { ContentHandle } from '../workspace/index.js';
import { findField, parseFields, parseProperties, tagLabelsIn } from './front-matter.js';
import { readProperties, writeProperties } from './properties.js';
import { findTags, isWithinTag, taggableTextOf, taggableTexts, toTagName } from './tags.js';

/** `from` is in lower case. `to` is as it is to be written, or `null` to remove the tag. Neither has a `#`. */
export type TagChange = { from: string; to: string | null };

/** One replacement that was made, as plain data. */
export type TagEdit = { before: string; after: string } &
  /** `start` is a relative position, as JSON. */
  (
    | { kind: 'text'; start: unknown; marks: object }
    | { kind: 'cell'; rowId: string; columnId: string }
    | { kind: 'properties' }
  );

type Replacement = { index: number; length: number; text: string };

/** What follows the parts of a written tag that `from` stands for, such as `/Rome` in `Trips/Rome`. */
const restOf = (written: string, from: string) =>
  written
    .split('/')
    .slice(from.split('/').length)
    .map((part) => `/${part}`)
    .join('');

/** A text's tags, last first. One of those that end a line has all of their names as its `neighbours`. */
function tagsLastFirst(text: string) {
  let ending = { from: text.length, names: [] as string[] };
  return findTags(text)
    .toReversed()
    .map((tag) => {
      const between = text.slice(tag.to, ending.from);
      if (/^[ \t]*\r?\n/.test(between)) ending = { from: tag.from, names: [] };
      else if (between.trim() === '') ending.from = tag.from;
      else return { ...tag, neighbours: undefined };
      ending.names.push(tag.name);
      return { ...tag, neighbours: ending.names };
    });
}

/**
 * The replacements in a text, last first. A tag that is removed from a sentence leaves its word. Among
 * the tags that end a line, it goes whole, as does one that a merge would repeat there.
 */
function findReplacements(text: string, { from, to }: TagChange) {
  const replacements: Replacement[] = [];

  /** Removals that touch are one, so that Undo puts them back in order. */
  function remove(start: number, end: number) {
    const next = replacements.at(-1);
    const touchesNext = next?.index === end && next.text === '';
    if (touchesNext) replacements.pop();
    const wholeEnd = touchesNext ? end + next.length : end;
    const leavesLeadingSpace = text[wholeEnd] === ' ' && (start === 0 || text[start - 1] === '\n');
    replacements.push({
      index: start,
      length: wholeEnd - start + Number(leavesLeadingSpace),
      text: '',
    });
  }

  for (const tag of tagsLastFirst(text)) {
    if (!isWithinTag(tag.name, from)) continue;
    const written = text.slice(tag.from + 1, tag.to);
    const renamed = to === null ? null : to + restOf(written, from);
    const name = renamed?.toLowerCase() ?? '';
    const isRepeated = !isWithinTag(name, from) && tag.neighbours?.includes(name);
    if (tag.neighbours && (renamed === null || isRepeated)) {
      remove(text[tag.from - 1] === ' ' ? tag.from - 1 : tag.from, tag.to);
    } else if (renamed === null) {
      remove(tag.from, tag.from + 1);
    } else if (renamed !== written) {
      const sign = text.charAt(tag.from);
      replacements.push({ index: tag.from, length: tag.to - tag.from, text: sign + renamed });
    }
  }
  return replacements;
}

function marksAt(text: Y.Text, index: number) {
  let end = 0;
  for (const { insert, attributes = {} } of text.toDelta() as {
    insert: string;
    attributes?: object;
  }[]) {
    end += insert.length;
    if (index < end) return attributes;
  }
  return {};
}

function replaceIn(
  text: Y.Text,
  { index, length, text: after }: Replacement,
  marks: object,
): TagEdit {
  const before = taggableTextOf(text).slice(index, index + length);
  const oldMarks = length > 0 ? marksAt(text, index + length - 1) : marks;
  // It is held by the character before it, which this edit leaves alone.
  const start = Y.relativePositionToJSON(
    Y.createRelativePositionFromTypeIndex(text, index, -1),
  ) as unknown;
  text.insert(index, after, { ...marks });
  text.delete(index + after.length, length);
  return { kind: 'text', start, before, after, marks: oldMarks };
}

function retagYaml(yaml: string, { from, to }: TagChange) {
  const fields = parseFields(yaml);
  const field = findField(fields, 'tags', 'tag');
  const labels = tagLabelsIn(field);
  const isChanged = (label: string) => isWithinTag(toTagName(label) ?? '', from);
  if (!field || !labels.some(isChanged)) return yaml;
  const next = labels.flatMap((label) => {
    if (!isChanged(label)) return label;
    return to === null ? [] : to + restOf(label, from);
  });
  const isBlockList = /\n\s*- /.test(field.source) && next.length > 0;
  const list = stringify([...new Set(next)], {
    collectionStyle: isBlockList ? 'block' : 'flow',
    flowCollectionPadding: false,
    lineWidth: 0,
  });
  const comments = field.source.match(/(?<=\n)[ \t]*#.*\n/g) ?? [];
  const value = isBlockList ? `\n${list.replace(/^(?=.)/gm, '  ')}` : ` ${list}`;
  field.source = `${field.key}:${value}${comments.join('')}`;
  return fields.map(({ source }) => source).join('');
}

function retagCell(cell: string, change: TagChange) {
  let result = cell;
  for (const { index, length, text } of findReplacements(cell, change)) {
    result = result.slice(0, index) + text + result.slice(index + length);
  }
  return result;
}

export function retag(body: ContentHandle, change: TagChange) {
  const entry = body.timeline.current;
  const edits: TagEdit[] = [];
  function retagText(text: Y.Text) {
    for (const replacement of findReplacements(taggableTextOf(text), change)) {
      edits.push(replaceIn(text, replacement, marksAt(text, replacement.index)));
    }
  }

  body.batch(() => {
    if (entry?.mode === 'richtext') taggableTexts(entry.fragment).forEach(retagText);
    if (entry?.mode === 'text') retagText(entry.text);
    if (entry?.mode === 'sheet') {
      const { sheet } = entry;
      const columns = sheet.getColumns();
      for (const rowId of sheet.getRowIds()) {
        for (const { id: columnId } of columns) {
          const before = sheet.getCell(rowId, columnId);
          const after = retagCell(before, change);
          if (after === before) continue;
          sheet.setCell(rowId, columnId, after);
          edits.push({ kind: 'cell', rowId, columnId, before, after });
        }
      }
    }
    const { yaml: before } = readProperties(body);
    const after = retagYaml(before, change);
    if (after === before) return;
    writeProperties(body, parseProperties(after));
    edits.push({ kind: 'properties', before, after });
  });
  return edits;
}

/** Returns the edit that it made, unless the place no longer holds what the first edit left there. */
function revert(body: ContentHandle, edit: TagEdit): TagEdit | undefined {
  const { before, after } = edit;
  const entry = body.timeline.current;
  if (edit.kind === 'text') {
    const relative = Y.createRelativePositionFromJSON(edit.start);
    const { type: text, index = 0 } =
      Y.createAbsolutePositionFromRelativePosition(relative, body.ydoc) ?? {};
    if (!(text instanceof Y.Text)) return undefined;
    // If a later change was undone first, the text that it put back lies a little further on.
    const [restOfLine = ''] = taggableTextOf(text).slice(index).split('\n', 1);
    const offset = restOfLine.indexOf(after);
    if (offset < 0) return undefined;
    return replaceIn(
      text,
      { index: index + offset, length: after.length, text: before },
      edit.marks,
    );
  }
  if (edit.kind === 'cell') {
    if (entry?.mode !== 'sheet' || entry.sheet.getCell(edit.rowId, edit.columnId) !== after) {
      return undefined;
    }
    entry.sheet.setCell(edit.rowId, edit.columnId, before);
  } else {
    if (readProperties(body).yaml !== after) return undefined;
    writeProperties(body, parseProperties(before));
  }
  return { ...edit, before: after, after: before };
}

/** Takes edits back, around whatever has been written since. Returns the edits that would redo them. */
export function revertRetag(body: ContentHandle, edits: readonly TagEdit[]) {
  const reverted: TagEdit[] = [];
  body.batch(() => {
    for (const edit of edits.toReversed()) {
      const made = revert(body, edit);
      if (made) reverted.push(made);
    }
  });
  return reverted;
}

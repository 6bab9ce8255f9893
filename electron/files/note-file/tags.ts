// Other programs' tags and labels. Each becomes a tag of its own, or stays as text with a warning.
import type { Node } from 'prosemirror-model';
import { findField, parseFields, tagLabelsIn } from '../../../shared/richtext/front-matter.js';
import { schema } from '../../../shared/richtext/schema.js';
import { findTags, labelToExactTag, toTagName } from '../../../shared/richtext/tags.js';
import type { NoteContent } from './content.js';

export type Warn = (message: string) => void;

/** A label's tag, without its `#`. It warns of a label that cannot be one: keep that as text. */
export function readTag(label: string, warn: Warn) {
  const tag = labelToExactTag(label);
  if (!tag) {
    warn(
      `The tag “${label.trim()}” was kept as text. A tag in Russet needs a letter, and has no ` +
        'symbols but -, _ and /.',
    );
  }
  return tag;
}

const labelsInField = (yaml: string) =>
  tagLabelsIn(findField(parseFields(yaml), 'tags', 'tag')).filter(Boolean);

/** Warns of each label in front matter that does not count as a tag. */
export function checkTagField(yaml: string, warn: Warn) {
  for (const label of labelsInField(yaml)) readTag(label, warn);
}

/** Code hides a `#`, so that `#R&D` does not count as the tag `R`. */
const asText = (label: string) =>
  schema.text(label, findTags(label).length > 0 ? [schema.mark('code')] : []);

/** Adds the labels as a last line of `#tags`, followed by those that cannot be tags. */
function withTags(doc: Node, labels: readonly string[], warn: Warn) {
  const distinct = new Set(labels.map((label) => label.replace(/\s+/g, ' ').trim()));
  distinct.delete('');
  const labelsByTag = new Map<string, string>();
  const others: string[] = [];
  for (const label of distinct) {
    const tag = readTag(label, warn);
    const rival = tag && labelsByTag.get(tag);
    if (rival) warn(`The tag “${label}” was kept as text, as “${rival}” is already #${tag}.`);
    if (tag && !rival) labelsByTag.set(tag, label);
    else others.push(label);
  }

  const tags = [...labelsByTag.keys()].map((tag) => `#${tag}`).join(' ');
  const line = tags ? [schema.text(tags)] : [];
  for (const label of others) {
    if (line.length > 0) line.push(schema.text(', '));
    line.push(asText(label));
  }
  if (line.length === 0) return doc;
  return schema.node('doc', null, [...doc.children, schema.node('paragraph', null, line)]);
}

/** Two labels are the same if they differ only in case, or by a `#`. */
const labelKey = (label: string) =>
  label
    .normalize()
    .replace(/^\s*[#＃]/, '')
    .replace(/\s+/g, ' ')
    .trim()
    .toLowerCase();

/**
 * Returns a function that gives each note of one import its tags. It warns, once, of a label that
 * comes to the same tag as another label in an earlier note, as `to do` and `to-do` do.
 */
export function createTagger() {
  const labelsByTag = new Map<string, Set<string>>();

  function warnOfMerges(labels: readonly string[], warn: Warn) {
    const seen = new Set<string>();
    for (const label of labels) {
      const tag = toTagName(label);
      if (!tag || seen.has(tag)) continue;
      seen.add(tag);
      const earlier = labelsByTag.get(tag) ?? new Set();
      const [first] = earlier;
      if (first && !earlier.has(labelKey(label))) {
        warn(`The tags “${first}” and “${labelKey(label)}” are both #${tag} here.`);
      }
      labelsByTag.set(tag, earlier.add(labelKey(label)));
    }
  }

  return (content: NoteContent, labels: readonly string[], warn: Warn): NoteContent => {
    warnOfMerges([...labels, ...labelsInField(content.yaml ?? '')], warn);
    if (content.mode !== 'richtext') return content;
    return { ...content, doc: withTags(content.doc, labels, warn) };
  };
}

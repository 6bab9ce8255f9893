// y-prosemirror deletes, for everyone, whatever the local schema cannot build, and strips
// attributes that it doesn't know. So content must pass the checks in this file before it is bound
// to an editor or converted.
import type { AttributeSpec, NodeType } from 'prosemirror-model';
import * as Y from 'yjs';
import { holdsString } from '../workspace/yjs/item-content.js';
import { firstItemOf, rightOf } from '../workspace/yjs/items.js';
import { schema } from './schema.js';

/** Deeper content would overflow the stack of code that walks it. */
export const MAX_DEPTH = 100;

const ownValue = <TValue>(record: Record<string, TValue>, key: string) =>
  Object.hasOwn(record, key) ? record[key] : undefined;

function acceptsAttributes(
  type: { spec: { attrs?: Record<string, AttributeSpec> } },
  attributes: object,
) {
  if (!Object.keys(attributes).every((name) => ownValue(type.spec.attrs ?? {}, name))) return false;
  const values = attributes as Record<string, unknown>;
  return Object.entries(type.spec.attrs ?? {}).every(([name, spec]) =>
    name in values ? isValid(spec, values[name]) : 'default' in spec,
  );
}

function isValid({ validate }: AttributeSpec, value: unknown) {
  if (typeof validate === 'string') {
    return validate.split('|').includes(value === null ? 'null' : typeof value);
  }
  try {
    validate?.(value);
    return true;
  } catch {
    return false;
  }
}

function hasOnlyCharacters(text: Y.XmlText) {
  for (let item = firstItemOf(text); item; item = rightOf(item)) {
    if (!item.deleted && !holdsString(item)) return false;
  }
  return true;
}

function isKnownText(text: Y.XmlText, parent: NodeType) {
  // A delta takes a transaction, which is most of the cost of checking a long note.
  if (hasOnlyCharacters(text)) return true;
  const delta = text.toDelta() as { insert: unknown; attributes?: Record<string, unknown> }[];
  return delta.every(
    ({ insert, attributes = {} }) =>
      typeof insert === 'string' &&
      Object.entries(attributes).every(([name, value]) => {
        const mark = ownValue(schema.marks, name);
        return (
          mark && parent.allowsMarkType(mark) && acceptsAttributes(mark, Object(value) as object)
        );
      }),
  );
}

function isKnownChild(child: unknown, parent: NodeType, depth: number): boolean {
  if (child instanceof Y.XmlText) return parent.inlineContent && isKnownText(child, parent);
  if (!(child instanceof Y.XmlElement) || depth > MAX_DEPTH) return false;
  const type = ownValue(schema.nodes, child.nodeName);
  // Each content rule in the schema is a plain repetition, so a child fits anywhere or nowhere.
  if (!type || type.isText || !parent.contentMatch.matchType(type)) return false;
  return (
    acceptsAttributes(type, child.getAttributes()) &&
    child.toArray().every((grandchild) => isKnownChild(grandchild, type, depth + 1))
  );
}

/**
 * Whether this version can edit a top-level block without losing any of it. A container that
 * concurrent deletions left empty passes: dropping it drops no text.
 */
export const isKnownBlock = (block: unknown) => isKnownChild(block, schema.topNodeType, 1);

export const isKnownContent = (fragment: Y.XmlFragment) => fragment.toArray().every(isKnownBlock);

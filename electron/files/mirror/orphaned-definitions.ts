// A link's definition stays in a file when its last link goes, but the note does not gain it as text. Such
// a file reads as its note only with the definition hidden.
import type { Node } from 'prosemirror-model';
import type { HidesDefinition } from '../../../shared/richtext/markdown/link-definitions.js';
import { contentOfBase, type Base } from './base.js';

const firstLineOf = (source: string) => source.trim().split('\n')[0] ?? '';

export function hideDefinitionsNotIn(doc: Node): HidesDefinition {
  let text: string | undefined;
  return (source) => {
    text ??= doc.textContent;
    return !text.includes(firstLineOf(source));
  };
}

/** Hides those that the base's text has and its note lacks. One that is new in the file shows. */
export function hideOrphanedDefinitions(base: Base): HidesDefinition {
  let isNotInNote: HidesDefinition | undefined;
  return (source) => {
    if (!base.text.includes(firstLineOf(source))) return false;
    if (!isNotInNote) {
      const content = contentOfBase(base);
      isNotInNote = content.mode === 'richtext' ? hideDefinitionsNotIn(content.doc) : () => false;
    }
    return isNotInNote(source);
  };
}

// A link's definition stays in a file when its last link goes, but the note does not gain it as text. Such
// a file reads as its note only with the definition hidden.
import type { Node } from 'prosemirror-model';
import type { HidesDefinition } from '../../../shared/richtext/markdown/link-definitions.js';
import { bodyOf, readContent } from '../note-file/content.js';
import type { Base } from './base.js';

/** Only the label is compared, as a move may correct the address in the file and not in the note. */
const labelOf = (source: string) => /^.*?(\]:|$)/m.exec(source.trim())?.[0] ?? '';

export function hideDefinitionsNotIn(doc: Node): HidesDefinition {
  let text: string | undefined;
  return (source) => {
    text ??= doc.textContent;
    return !text.includes(labelOf(source));
  };
}

/** Hides those that the base's text has and its note lacks. One that is new in the file shows. */
export function hideOrphanedDefinitions(base: Base): HidesDefinition {
  let isNotInNote: HidesDefinition | undefined;
  return (source) => {
    if (!base.text.includes(labelOf(source))) return false;
    if (!isNotInNote) {
      const content = readContent(bodyOf(base.state));
      isNotInNote = content.mode === 'richtext' ? hideDefinitionsNotIn(content.doc) : () => false;
    }
    return isNotInNote(source);
  };
}

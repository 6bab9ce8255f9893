import { baseKeymap } from 'prosemirror-commands';
import { dropCursor } from 'prosemirror-dropcursor';
import { gapCursor } from 'prosemirror-gapcursor';
import { inputRules } from 'prosemirror-inputrules';
import { keymap } from 'prosemirror-keymap';
import { EditorState } from 'prosemirror-state';
import { initProseMirrorDoc, ySyncPluginKey } from 'y-prosemirror';
import type * as Y from 'yjs';
import { isKnownBlock } from '../../shared/richtext/compatibility.js';
import { schema } from '../../shared/richtext/schema.js';
import { childrenAddedBy } from '../../shared/workspace/yjs/transactions.js';
import { addressSpelling } from './address-spelling.js';
import { pictureLinks } from './attachments/picture-links.js';
import { closingBracketRule } from './code/closing-bracket.js';
import { codeHighlighting } from './code/highlighting.js';
import { peerCursors } from './cursors.js';
import { findMatches } from './find/plugin.js';
import { markdownRules } from './input-rules.js';
import { editingKeys } from './keys.js';
import { sinkingTicks } from './list-order.js';
import { orphanedItems } from './orphaned-items.js';
import { typingAtLineStart } from './previews/around-markup.js';
import { typingInMaths } from './previews/in-maths.js';
import { punctuationRules } from './punctuation.js';
import { cursorNear } from './selection.js';
import { servicePlugins, type NoteServices } from './services.js';
import { slashMenu } from './slash-menu.js';
import { tagCompletion } from './tag-completion.js';
import { tagHighlights } from './tags.js';
import { tablePlugins } from './tables/plugins.js';
import { touchingBlocks } from './touching-blocks.js';
import type { SavedHistory } from './yjs/history.js';
import { yjsPlugins } from './yjs/plugins.js';

/**
 * An editor state that is bound to a fragment. The fragment must hold only content that this
 * version of Russet can edit.
 */
export function boundState(
  fragment: Y.XmlFragment,
  cursor: number,
  {
    hasSmartPunctuation,
    sinksTickedItems,
    knownTags,
    services,
    history,
  }: {
    hasSmartPunctuation: () => boolean;
    sinksTickedItems: () => boolean;
    knownTags: () => readonly string[];
    services: NoteServices;
    history: SavedHistory;
  },
) {
  const { doc, mapping } = initProseMirrorDoc(fragment, schema);
  return EditorState.create({
    schema,
    doc: doc.childCount > 0 ? doc : undefined,
    selection: doc.childCount > 0 ? cursorNear(doc, cursor) : undefined,
    plugins: [
      ...yjsPlugins(fragment, mapping, history),
      peerCursors(),
      tagHighlights(services.links.showTag),
      addressSpelling(),
      findMatches(),
      ...servicePlugins(services),
      slashMenu(),
      ...tagCompletion(knownTags),
      inputRules({
        rules: [
          typingInMaths,
          typingAtLineStart,
          ...markdownRules,
          closingBracketRule,
          ...punctuationRules(hasSmartPunctuation),
        ],
      }),
      ...tablePlugins(),
      keymap(editingKeys),
      keymap(baseKeymap),
      orphanedItems(),
      touchingBlocks(),
      sinkingTicks(sinksTickedItems),
      codeHighlighting(),
      pictureLinks(),
      gapCursor(),
      dropCursor({ color: 'var(--color-accent)', width: 2 }),
    ],
  });
}

/** A state that shows text and is bound to nothing. */
export function unboundState(text: string) {
  const lines = text
    .split('\n')
    .map((line) => schema.node('paragraph', null, line ? schema.text(line) : []));
  return EditorState.create({ doc: schema.node('doc', null, lines), plugins: [findMatches()] });
}

function changedBlocks(
  event: Y.YEvent<Y.AbstractType<unknown>>,
  fragment: Y.XmlFragment,
): unknown[] {
  if (event.target === (fragment as unknown)) {
    return childrenAddedBy(event);
  }
  let block = event.target;
  while (block.parent && block.parent !== (fragment as unknown)) block = block.parent;
  return [block];
}

/**
 * Calls `onUnknown` when content arrives that this version cannot edit. Call this function before
 * binding the editor. Its observer then runs before y-prosemirror's, and `onUnknown` can unbind the
 * editor before y-prosemirror deletes that content.
 */
export function watchForUnknownContent(fragment: Y.XmlFragment, onUnknown: () => void) {
  const observer: Parameters<typeof fragment.observeDeep>[0] = (events, { origin }) => {
    if (origin === ySyncPluginKey) return;
    if (!events.every((event) => changedBlocks(event, fragment).every(isKnownBlock))) onUnknown();
  };
  fragment.observeDeep(observer);
  return () => fragment.unobserveDeep(observer);
}

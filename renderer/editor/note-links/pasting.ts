import { Fragment, Slice, type Node } from 'prosemirror-model';
import { Plugin, PluginKey } from 'prosemirror-state';
import type { EditorView } from 'prosemirror-view';
import { noteIdFromUrl } from '../../../shared/richtext/addresses.js';
import { schema } from '../../../shared/richtext/schema.js';
import { markAddress, setLink } from '../links.js';
import type { LinkServices } from './services.js';

const { link } = schema.marks;

const key = new PluginKey<LinkServices>('note-address');

/** Lets `pasteNoteAddress` look up titles. */
export const addressPasting = (services: LinkServices) =>
  new Plugin({ key, state: { init: () => services, apply: () => services } });

/** Gives a link that was just pasted its note's title, as part of the same undo step. */
async function fillLabel(view: EditorView, pasted: Node) {
  const label = await key.getState(view.state)?.titleOf(pasted.attrs.noteId as string);
  if (!label || view.isDestroyed) return;
  const { tr } = view.state;
  tr.doc.descendants((node, pos) => {
    if (node.eq(pasted)) tr.setNodeAttribute(pos, 'label', label);
  });
  if (tr.docChanged) view.dispatch(tr.setMeta('addToHistory', false));
}

/**
 * Pastes a note's address as a link to that note. Selected words become the link's text. With none
 * selected, the link shows the note's title, or the address if that names a heading.
 */
export function pasteNoteAddress(view: EditorView, text: string) {
  const { state, dispatch } = view;
  const { $from, $to, empty } = state.selection;
  const noteId = /\s/.test(text) ? undefined : noteIdFromUrl(text);
  const isInCode = $from.parent.type.spec.code ?? schema.marks.code.isInSet($from.marks());
  if (!noteId || isInCode || !$from.sameParent($to) || !$from.parent.isTextblock) return false;
  const hasWords = !empty && state.doc.textBetween($from.pos, $to.pos, '', '').trim() !== '';
  const namesHeading = /#./.test(text);
  if (hasWords || namesHeading) return setLink(text)(state, dispatch);
  const pasted = schema.node('note_link', { noteId, label: 'Note' });
  dispatch(
    state.tr.replaceSelectionWith(pasted, false).scrollIntoView().setMeta('uiEvent', 'paste'),
  );
  void fillLabel(view, pasted);
  return true;
}

function markAddresses(content: Fragment): Fragment {
  const nodes = content.content.map((node) => {
    const mark = link.isInSet(node.marks);
    if (!mark) return node.isLeaf ? node : node.copy(markAddresses(node.content));
    const href = markAddress(mark.attrs.href as string);
    return node.mark(link.create({ ...mark.attrs, href }).addToSet(node.marks));
  });
  return Fragment.from(nodes);
}

/** The slice, with the address of each link as `markAddress` gives it. */
export const withMarkAddresses = ({ content, openStart, openEnd }: Slice) =>
  new Slice(markAddresses(content), openStart, openEnd);

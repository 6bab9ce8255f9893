import type { NodeViewConstructor } from 'prosemirror-view';
import type { LinkTarget } from '../../../shared/notes/links.js';
import { noteUrl } from '../../../shared/richtext/addresses.js';
import type { NoteLinkAttrs } from '../../../shared/richtext/inline-nodes.js';
import type { LinkServices } from './services.js';
import { rememberTitle } from './titles.js';

const EXPLANATIONS = {
  live: '',
  trashed: 'In Recently Deleted',
  missing: 'Deleted, or not shared with you',
};

function stateOf(target: LinkTarget | null) {
  if (!target) return 'missing';
  return target.isTrashed ? 'trashed' : 'live';
}

/** Shows a linked note's present title. That title is never written to the note with the link. */
export const noteLinkView =
  (services: LinkServices): NodeViewConstructor =>
  (node) => {
    const { noteId, label } = node.attrs as NoteLinkAttrs;
    const dom = Object.assign(document.createElement('a'), {
      href: noteUrl(noteId),
      textContent: label || 'Note',
      spellcheck: false,
    });
    dom.dataset.noteLink = 'live';
    const destroy = services.watch(noteId, (target) => {
      const state = stateOf(target);
      const title = target?.title || label || 'Note';
      rememberTitle(noteId, target?.title);
      if (dom.textContent !== title) dom.textContent = title;
      dom.dataset.noteLink = state;
      dom.title = EXPLANATIONS[state];
    });
    return { dom, destroy };
  };

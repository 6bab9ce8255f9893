import type { NodeViewConstructor } from 'prosemirror-view';
import { noteUrl } from '../../../shared/richtext/addresses.js';
import type { NoteLinkAttrs } from '../../../shared/richtext/inline-nodes.js';
import type { LinkHost } from './host.js';
import { rememberTitle } from './titles.js';

const EXPLANATIONS = {
  live: '',
  trashed: 'In Recently Deleted',
  missing: 'Deleted, or not shared with you',
};

/** Shows a linked note's present title, which is never written to the note that links. */
export const noteLinkView =
  (host: LinkHost): NodeViewConstructor =>
  (node) => {
    const { noteId, label } = node.attrs as NoteLinkAttrs;
    const dom = Object.assign(document.createElement('a'), {
      href: noteUrl(noteId),
      textContent: label || 'Note',
      spellcheck: false,
    });
    dom.dataset.noteLink = 'live';
    const destroy = host.watch(noteId, (target) => {
      const state = !target ? 'missing' : target.isTrashed ? 'trashed' : 'live';
      const title = target?.title || label || 'Note';
      rememberTitle(noteId, target?.title);
      if (dom.textContent !== title) dom.textContent = title;
      dom.dataset.noteLink = state;
      dom.title = EXPLANATIONS[state];
    });
    return { dom, destroy };
  };

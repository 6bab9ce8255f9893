// An embed shows another note, or a section or block of it, and follows its changes.
import type { Node } from 'prosemirror-model';
import type { EmbeddedNote } from '../../../shared/notes/embed-actions.js';
import { noteUrl } from '../../../shared/richtext/addresses.js';
import type { EmbedTarget } from '../../../shared/richtext/wiki-links.js';
import { messageOf } from '../../../shared/workspace/errors.js';
import type { LinkServices } from '../note-links/services.js';
import { showReadOnly } from '../read-only.js';
import { createSpan, editOnClick, onClick, type Drawing, type Preview } from './preview.js';

/** An embed is read again once notes have stopped changing for this long. */
const PAUSE_MS = 600;

/** Draws the previews in an embedded note's elements. */
export type DrawInside = (elements: ParentNode, doc: Node, drawing: Drawing) => void;

type Embed = { target: EmbedTarget; links: LinkServices; drawInside: DrawInside };

/** What each embed on show last showed. When its source opens or closes, the new drawing starts from that. */
const shown = new Map<string, HTMLElement>();

function remarkOn(note: EmbeddedNote, { section }: EmbedTarget) {
  switch (note.state) {
    case 'missing':
      return 'Not found';
    case 'locked':
      return 'Locked';
    case 'no-section':
      return section.startsWith('^') ? 'It has no such block' : 'It has no such heading';
    default:
      return note.isCut ? 'Open it to read the rest' : '';
  }
}

function createHeader(note: EmbeddedNote, { target, links }: Embed) {
  const { section } = target;
  const title = note.state === 'missing' ? target.title : note.title;
  const name = createSpan(
    'embed-name',
    section && !section.startsWith('^') ? `${title} › ${section}` : title,
  );
  if (note.state !== 'missing') {
    name.role = 'link';
    onClick(name, () => links.follow(`${noteUrl(note.id)}#${encodeURIComponent(section)}`));
    name.addEventListener('mousedown', (event) => event.stopPropagation());
  }
  const header = createSpan('embed-header');
  header.append(name, createSpan('embed-remark', remarkOn(note, target)));
  return header;
}

function draw(key: string, embed: Embed, drawing: Drawing) {
  const { target, links, drawInside } = embed;
  const { signal } = drawing;
  const element = createSpan('embed preview-block');
  element.addEventListener('mousedown', (event) => event.preventDefault());
  const previous = shown.get(key)?.children ?? [createSpan('embed-header', target.title)];
  element.append(...[...previous].map((child) => child.cloneNode(true)));
  shown.set(key, element);
  let lastJson = '';
  let freePictures = () => {};
  let timer: number | undefined;

  function show(note: EmbeddedNote) {
    const json = JSON.stringify(note);
    if (signal.aborted || json === lastJson) return;
    lastJson = json;
    freePictures();
    element.dataset.state = note.state;
    const header = createHeader(note, embed);
    editOnClick(header, drawing, ']]'.length);
    element.replaceChildren(header);
    if (note.state !== 'shown') return;
    freePictures = showReadOnly(element.appendChild(createSpan('embed-body')), note.doc, {
      showPicture: links.showPicture,
      adapt: (elements, doc) => drawInside(elements, doc, drawing),
    });
  }

  function load() {
    links.readEmbed(target).then(show, (error: unknown) => {
      lastJson = '';
      element.replaceChildren(createSpan('preview-error', messageOf(error)));
    });
  }

  const unsubscribe = links.onNotesChanged(() => {
    clearTimeout(timer);
    timer = window.setTimeout(load, PAUSE_MS);
  });
  signal.addEventListener('abort', () => {
    unsubscribe();
    clearTimeout(timer);
    freePictures();
    // Its successor may be drawn just after it has gone.
    queueMicrotask(() => {
      if (shown.get(key) === element) shown.delete(key);
    });
  });
  load();
  return element;
}

export function embedPreview(source: string, from: number, embed: Embed): Preview {
  const key = `embed ${embed.target.pinnedId} ${source}`;
  return {
    from,
    to: from + source.length,
    key,
    isBlock: true,
    draw: (drawing) => draw(key, embed, drawing),
  };
}

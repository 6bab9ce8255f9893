import type { Node } from 'prosemirror-model';
import { NodeSelection } from 'prosemirror-state';
import type { EditorView, NodeView, NodeViewConstructor } from 'prosemirror-view';
import type { FileAttrs, ImageAttrs } from '../../../shared/richtext/inline-nodes.js';
import { isPdfName, mediaTypeOf } from '../../../shared/richtext/attached-files.js';
import { formatBytes } from '../../format.js';
import { isTouchScreen } from '../../touch-screen.js';
import { directionAt } from '../block-attributes.js';
import { lookAt } from './looking.js';
import { openAttachmentMenu } from './menu.js';
import { changePicture } from './picture-links.js';
import type { FileServices } from './services.js';

const MIN_WIDTH = 32;

const span = (className: string, textContent = '') =>
  Object.assign(document.createElement('span'), { className, textContent });

/** What pictures and files have in common: a chip that says if the bytes are here, and a menu. */
function createAttachmentView(
  node: Node,
  view: EditorView,
  getPos: () => number | undefined,
  services: FileServices,
) {
  const { hash, name, label } = node.attrs as Omit<FileAttrs, 'label'> & { label?: string };
  const dom = span('attachment');
  dom.toggleAttribute('data-long-press', true);
  const chip = span('file-chip');
  const detail = span('file-detail');
  const more = Object.assign(document.createElement('button'), { tabIndex: -1 });
  more.ariaLabel = `Actions for ${name}`;
  chip.append(span('file-name', label || name), detail, more);

  function select() {
    const pos = getPos();
    if (pos === undefined) return;
    view.focus();
    view.dispatch(view.state.tr.setSelection(NodeSelection.create(view.state.doc, pos)));
  }

  function openMenu(event: MouseEvent, anchor?: DOMRect) {
    event.preventDefault();
    select();
    openAttachmentMenu(view, services, anchor);
  }

  /** Resolves to the file's size, or `null` if it has not arrived. */
  async function showChip() {
    dom.replaceChildren(chip);
    const size = await services.sizeOf(hash);
    chip.classList.toggle('is-missing', size === null);
    detail.textContent = size === null ? 'Not here yet' : formatBytes(size);
    return size;
  }

  more.addEventListener('click', (event) => openMenu(event));
  dom.addEventListener('contextmenu', (event) => openMenu(event, new DOMRect(event.x, event.y)));
  chip.addEventListener('dblclick', () => services.use({ hash, name }, 'open'));

  return {
    dom,
    select,
    showChip,
    describe(text: string) {
      detail.textContent = text;
    },
    toNodeView: (onArrival: () => unknown): NodeView => ({
      dom,
      stopEvent: ({ target }) =>
        target instanceof Element &&
        target.closest('button, .picture-grip, .file-contents') !== null,
      ignoreMutation: ({ type }) => type !== 'selection',
      destroy: services.onArrival((arrived) => {
        if (arrived === hash) onArrival();
      }),
    }),
  };
}

/**
 * Dragging the grip resizes the picture only on screen. The width is written to the note once, when
 * the grip is released.
 */
function createGrip(image: HTMLImageElement, onResized: (width: number) => void) {
  const grip = span('picture-grip');
  grip.addEventListener('pointerdown', (down) => {
    down.preventDefault();
    const startWidth = image.width;
    const listening = new AbortController();
    const { signal } = listening;
    grip.setPointerCapture(down.pointerId);
    const outwards = directionAt(grip) === 'rtl' ? -1 : 1;
    function resize({ clientX }: PointerEvent) {
      image.width = Math.max(MIN_WIDTH, startWidth + outwards * (clientX - down.clientX));
      image.toggleAttribute('data-resized', true);
    }
    function finish() {
      listening.abort();
      if (image.width !== startWidth) onResized(image.width);
    }
    grip.addEventListener('pointermove', resize, { signal });
    grip.addEventListener('lostpointercapture', finish, { signal });
  });
  return grip;
}

export const attachmentViews = (services: FileServices): Record<string, NodeViewConstructor> => ({
  file(node, view, getPos) {
    const { dom, showChip, describe, toNodeView } = createAttachmentView(
      node,
      view,
      getPos,
      services,
    );
    const { hash, name, label } = node.attrs as FileAttrs;
    // A file with words of its own for a label is a link in a sentence, and stays small.
    const isShown = (label === '' || label === name) && (isPdfName(name) || mediaTypeOf(name));
    const closing = new AbortController();

    async function show() {
      const size = await showChip();
      if (size === null || !isShown) return;
      const { showContents } = await import('./contents.js');
      const { signal } = closing;
      if (signal.aborted || dom.childElementCount > 1) return;
      const place = dom.appendChild(span(''));
      await showContents(place, { file: { hash, name }, size, services, signal, describe });
    }

    void show();
    const nodeView = toNodeView(show);
    return {
      ...nodeView,
      destroy() {
        nodeView.destroy?.();
        closing.abort();
      },
    };
  },

  image(node, view, getPos) {
    const { dom, select, showChip, toNodeView } = createAttachmentView(
      node,
      view,
      getPos,
      services,
    );
    const { hash, name } = node.attrs as ImageAttrs;
    const image = Object.assign(new Image(), { decoding: 'async', draggable: false });
    const grip = createGrip(image, (width) => {
      select();
      changePicture({ width })(view.state, view.dispatch);
    });

    function show({ attrs }: Node) {
      const { alt, title, width, href } = attrs as ImageAttrs;
      Object.assign(image, { alt: alt || name, title: title ?? href ?? '' });
      // An SVG with no size of its own would otherwise shrink to nothing.
      const shownWidth = width ?? image.naturalWidth;
      if (shownWidth) image.width = shownWidth;
      else image.removeAttribute('width');
      image.toggleAttribute('data-resized', width !== null);
    }

    let freePicture = () => {};

    function load(isRetry: boolean) {
      freePicture();
      freePicture = services.showPicture(image, { hash, name }, isRetry);
      // With the grip last, Chromium loses track of a word that is composed straight after the picture.
      dom.replaceChildren(grip, image);
    }

    const showLarge = () => lookAt({ hash, name }, dom, services)?.run();
    image.addEventListener('dblclick', showLarge);
    image.addEventListener('click', () => {
      if (isTouchScreen()) showLarge();
    });
    // A chip is shown if the picture's bytes have not arrived, or are not a picture after all.
    image.addEventListener('error', showChip);
    image.addEventListener('load', () => {
      // The stylesheet limits a picture's height by limiting its width, so that the frame around
      // the picture still fits. For that it needs the aspect ratio.
      const { naturalWidth, naturalHeight } = image;
      if (naturalHeight > 0) {
        dom.style.setProperty('--aspect-ratio', String(naturalWidth / naturalHeight));
      }
      if (!image.hasAttribute('width')) show(node);
    });
    show(node);
    load(false);
    const nodeView = toNodeView(() => load(true));
    return {
      ...nodeView,
      destroy() {
        nodeView.destroy?.();
        freePicture();
      },
      update(next) {
        const isSame =
          next.type === node.type && next.attrs.hash === hash && next.attrs.name === name;
        if (!isSame) return false;
        node = next;
        show(node);
        return true;
      },
    };
  },
});

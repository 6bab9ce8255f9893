import { deleteSelection } from 'prosemirror-commands';
import {
  NodeSelection,
  Plugin,
  TextSelection,
  type Command,
  type EditorState,
} from 'prosemirror-state';
import type { EditorView } from 'prosemirror-view';
import type { NamedFile } from '../../../shared/richtext/attached-files.js';
import { isOpenableUrl } from '../../../shared/richtext/links.js';
import { isAttachment } from '../../../shared/richtext/references.js';
import type { MenuItem } from '../../state/overlays.svelte.js';
import { copyPicture } from './copying.js';
import { lookAt } from './looking.js';
import { changePicture, selectedPicture } from './picture-links.js';
import type { FileServices } from './services.js';
import { isTouchScreen } from '../../touch-screen.js';

/** The menu opens under a small attachment, and this many pixels down a tall one. */
const MAX_ANCHOR_HEIGHT = 40;
/** Widths, in pixels. */
const SIZES = { Small: 160, Medium: 320, Large: 560, Automatic: null };

const selectedFile = ({ selection }: EditorState) =>
  selection instanceof NodeSelection && isAttachment(selection.node)
    ? (selection.node.attrs as NamedFile)
    : undefined;

/** Shows what can be done with the selected picture or file, if one is selected. */
export function openAttachmentMenu(view: EditorView, services: FileServices, anchor?: DOMRect) {
  const file = selectedFile(view.state);
  const picture = selectedPicture(view.state);
  const element = view.nodeDOM(view.state.selection.from);
  if (!file || !(element instanceof Element)) return false;
  const edit = (command: Command) => ({
    isDisabled: !view.editable,
    run() {
      if (!view.isDestroyed) command(view.state, view.dispatch);
    },
  });
  const isOnDesktop = !services.canOnlyDownload;
  const href = picture?.href ?? '';
  const sizes = Object.entries(SIZES).map(([label, size]) => ({
    ...edit(changePicture({ width: size })),
    label,
    isChecked: size === picture?.width,
  }));
  const look = lookAt(file, element, services);
  const items: (MenuItem | false)[] = [
    look !== undefined && { ...look, shortcut: 'Space' },
    isOnDesktop && { label: 'Open', run: () => services.use(file, 'open') },
    isOpenableUrl(href) && { label: 'Open Link', run: () => services.openLink(href) },
    isOnDesktop && { label: 'Show in Folder', run: () => services.use(file, 'reveal') },
    { label: isOnDesktop ? 'Save As…' : 'Download', run: () => services.use(file, 'save') },
    !!picture &&
      !!navigator.clipboard && { label: 'Copy Picture', run: () => copyPicture(view, services) },
    '-',
    !!picture && { label: 'Size', items: sizes },
    { label: 'Delete', ...edit(deleteSelection) },
  ];
  const { left, top, height } = element.getBoundingClientRect();
  services.openOverlay({
    kind: 'menu',
    label: file.name,
    anchor: anchor ?? new DOMRect(left, top, 0, Math.min(height, MAX_ANCHOR_HEIGHT)),
    items: items.filter((item) => item !== false),
  });
  return true;
}

/** Shows the selected attachment large, or plays it, if that can be done. */
function lookAtSelected(view: EditorView, services: FileServices) {
  const file = selectedFile(view.state);
  const element = file && view.nodeDOM(view.state.selection.from);
  const look = file && element instanceof Element ? lookAt(file, element, services) : undefined;
  look?.run();
  return look !== undefined;
}

/** Space shows the selected attachment, and Enter or the menu key its menu. It must come before the keymaps. */
export const attachmentKeys = (services: FileServices) =>
  new Plugin({
    props: {
      // A finger taps a picture to look at it. If that selected it, the next word would replace it.
      handleClickOn(view, _pos, node, nodePos) {
        if (!isAttachment(node) || !isTouchScreen()) return false;
        const { doc, tr } = view.state;
        view.dispatch(tr.setSelection(TextSelection.create(doc, nodePos + node.nodeSize)));
        return true;
      },
      handleKeyDown(view, { key, shiftKey }) {
        if (key === ' ') return lookAtSelected(view, services);
        const opensMenu = key === 'ContextMenu' || key === (shiftKey ? 'F10' : 'Enter');
        return opensMenu && openAttachmentMenu(view, services);
      },
    },
  });

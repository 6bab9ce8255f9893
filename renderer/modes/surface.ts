import type { Peer, Presence } from '../../shared/notes/sync.js';
import type { ContentHandle } from '../../shared/workspace/index.js';
import type { EditorOptions, EditorStatus } from '../editor/note-editor.js';
import type { MenuItem } from '../state/overlays.svelte.js';
import type { Finder, Scroll } from '../find/finder.js';

/** What the note pane needs of an editor, whichever mode it is for. */
export type Surface = {
  status: () => Partial<EditorStatus>;
  finder: Finder;
  /** A place to come back to, which only an editor of the same mode understands. */
  cursor: () => number;
  /** The selection, in terms that mean the same on every device. */
  sharedCursor: () => Presence['cursor'];
  showPeers: (peers: readonly Peer[]) => void;
  isEmpty: () => boolean;
  run: (id: 'undo' | 'redo') => void;
  /** The undo history as a structured-cloneable value, or `undefined` if there is nothing to keep. */
  saveHistory: () => unknown;
  /** All of the content, from an editor that draws only what is on screen. */
  printable?: () => Element;
  /** From an editor where a distance in pixels may mean another place when the note is reopened. */
  scroll?: Scroll;
  focus: () => void;
  setOptions: (options: EditorOptions) => void;
  destroy: () => void;
} & ({ wordCount: () => number } | { rowCount: () => number });

export type SurfaceSetup = {
  place: HTMLElement;
  handle: ContentHandle;
  /** Where the cursor starts, if not at the end. */
  cursor?: number;
  /** What `saveHistory` gave in the same kind of editor, for the same timeline entry. */
  history?: unknown;
  options: EditorOptions;
  /** The content, the selection or the status may have changed. */
  onChange: () => void;
  /** The user has changed the note. */
  onEdit: () => void;
};

export type OpenMenu = (menu: { label: string; anchor: DOMRect; items: MenuItem[] }) => void;

import type { Peer, Presence } from '../../shared/notes/sync.js';
import type { ContentHandle } from '../../shared/workspace/index.js';
import type { EditorOptions, EditorStatus, NoteEditor } from '../editor/note-editor.js';
import type { MenuItem } from '../state/overlays.svelte.js';

/** How far a note is scrolled, in its editor's own terms. 0 is the top. */
export type Scroll = { get: () => number; set: (place: number) => void };

/** What the note pane needs of an editor, whichever mode it is for. */
export type Surface = {
  status: () => Partial<EditorStatus>;
  finder: Omit<NoteEditor['finder'], 'restore'>;
  /** A place to come back to, which only an editor of the same mode understands. */
  cursor: () => number;
  sharedCursor: () => Presence['cursor'];
  showPeers: (peers: readonly Peer[]) => void;
  isEmpty: () => boolean;
  run: (id: 'undo' | 'redo') => void;
  /** The undo history as a structured-cloneable value, or `undefined` if there is nothing to keep. */
  saveHistory: () => unknown;
  /** All of the content, from an editor that draws only what is on screen. */
  printable?: () => Element;
  /** From such an editor too, as pixels may mean another place when the note is opened again. */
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

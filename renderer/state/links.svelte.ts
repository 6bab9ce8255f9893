import type { NoteId } from '../../shared/notes/workspace.js';
import { noteIdFromUrl, noteUrl } from '../../shared/richtext/addresses.js';
import type { LinkCard, LinkControls, LinkServices, Place } from '../editor/note-links/services.js';
import type { HostClient } from '../host/client.js';
import { showPicture } from '../host/pictures.js';
import type { Layout } from './layout.svelte.js';
import type { Navigation } from './navigation.js';
import type { EditorState } from './editor.svelte.js';
import type { FoldersState } from './folders.svelte.js';
import type { LinkTargets } from './link-targets.js';
import type { Overlays } from './overlays.svelte.js';
import type { Direction } from './visits.js';

/** Following links, going back and forward, and what the editor's links ask of the app. */
export function createLinks({
  host,
  linkTargets: { watch },
  navigation,
  editor,
  folders,
  layout,
  overlays,
}: {
  host: HostClient;
  linkTargets: LinkTargets;
  navigation: Navigation;
  editor: EditorState;
  folders: FoldersState;
  layout: Layout;
  overlays: Overlays;
}) {
  let card = $state.raw<LinkCard>();
  let shown = $state.raw<{ id: NoteId; controls: LinkControls }>();
  let backlinks = $state<HTMLElement>();
  /** A place in a note that is still opening. */
  let awaited: { id: NoteId; place: Place } | undefined;

  async function show(id: NoteId, place: Place) {
    const note = await host.request('getNote', { id });
    if (!note) {
      return overlays.toast({ message: 'That note was deleted, or is not shared with you' });
    }
    if (shown?.id === id) return shown.controls.goTo(place);
    awaited = { id, place };
    void navigation.showNote(note);
  }

  const open = (id: NoteId, place: Place) =>
    editor.focusAfter(navigation.enqueue(() => show(id, place)));

  function follow(url: string) {
    const id = noteIdFromUrl(url) as NoteId | undefined;
    if (id) void open(id, { fragment: url.slice(noteUrl(id).length + 1) });
    else void host.request('openLink', { url });
  }

  host.on('address', (url) => {
    if (noteIdFromUrl(url)) follow(url);
    // An invite only fills in the dialog: nothing connects until the user goes on.
    else overlays.open({ kind: 'join', link: url });
  });

  const travel = (direction: Direction) => ({
    isEnabled: () => navigation.visits.canGo(direction),
    run() {
      const isInList = document.activeElement?.matches('[data-focus=list]');
      const going = navigation.enqueue(async () => {
        const note = await navigation.visits.step(direction);
        if (note) void navigation.showNote(note);
      });
      return isInList ? going : editor.focusAfter(going);
    },
  });

  const forNote = (id: NoteId): LinkServices => ({
    watch,
    follow,
    async suggest(typed) {
      const found = await host.request('suggestLinks', { typed, fromId: id });
      return found.map((note) => ({ ...note, folder: folders.find(note.folderId)?.name ?? '' }));
    },
    async create(text) {
      const beside = await host.request('getNote', { id });
      const folderId = folders.find(beside?.folderId ?? null)?.id ?? null;
      return host.request('createNote', { text, folderId });
    },
    async findByTitle(title) {
      if (title === '') return id;
      const found = await host.request('findNotesByTitle', { title });
      if (found.some((note) => note.id === id)) return id;
      return found.sort((a, b) => b.updatedAt - a.updatedAt).find((note) => note.deletedAt === null)
        ?.id;
    },
    readEmbed: ({ title, section, pinnedId }) =>
      host.request('readEmbed', {
        fromId: id,
        title,
        section,
        ...(pinnedId && { pinnedId: pinnedId as NoteId }),
      }),
    onNotesChanged: (listener) => host.on('notes', listener),
    showPicture: (image, address) => showPicture(host, image, address),
    async showTag(name) {
      // A search takes in what was typed a moment ago, which may be this very tag.
      await host.request('searchNotes', { query: name, limit: 0 });
      await navigation.setScope(`#${name}`);
      if (layout.isOnePane) layout.focus('list');
    },
    reportMissing: (title) => overlays.toast({ message: `There is no note called “${title}”` }),
    titleOf: async (other) => (await host.request('getNote', { id: other as NoteId }))?.title,
    showCard(next) {
      // The editor may call this while Svelte is drawing, when no state may change.
      queueMicrotask(() => {
        card = next;
      });
    },
    attach(controls) {
      shown = { id, controls };
      const place = awaited?.id === id ? awaited.place : undefined;
      awaited = undefined;
      // This waits until the editor is built, and has scrolled to where the note was left.
      if (place) queueMicrotask(() => controls.goTo(place));
      return () => {
        if (shown?.controls === controls) shown = undefined;
      };
    },
  });

  return {
    forNote,
    follow,
    open,
    watch,
    get card() {
      return card;
    },
    /** The list of backlinks, while there is one. */
    get backlinks() {
      return backlinks;
    },
    set backlinks(element) {
      backlinks = element;
    },
    commands: {
      goBack: travel('back'),
      goForward: travel('forward'),
      openLink: {
        isEnabled: () => shown !== undefined,
        run() {
          const hasLink = shown?.controls.followAtCursor();
          if (!hasLink) overlays.toast({ message: 'There is no link at the cursor' });
        },
      },
      copyNoteLink: {
        isEnabled: () => navigation.selection.count === 1,
        async run() {
          const { openId } = navigation.selection;
          if (!openId) return;
          await host.request('copyText', { text: noteUrl(openId) });
          overlays.toast({ message: 'Link copied. Paste it into another note.' });
        },
      },
      focusBacklinks: {
        isEnabled: () => Boolean(backlinks),
        run: () => backlinks?.querySelector('button')?.focus(),
      },
    },
  };
}

export type Links = ReturnType<typeof createLinks>;

import { flushSync } from 'svelte';
import { commandIds, commands } from '../../../shared/commands.js';
import { flattenFolders } from '../../../shared/notes/folder-tree.js';
import type { ListedNote, Scope } from '../../../shared/notes/list.js';
import {
  fold,
  highlight,
  parseSearch,
  type Highlighted,
} from '../../../shared/notes/search-text.js';
import { displayTitle } from '../../format.js';
import { shortcutLabel } from '../../shortcuts.js';
import type { AppState } from '../../state/app.js';

export type PaletteEntry = {
  key: string;
  kind: 'note' | 'folder' | 'command';
  label: string;
  detail?: Highlighted;
  hint?: string;
  emoji?: string | null;
  run: () => unknown;
};

export type PaletteGroup = { heading: string; entries: (PaletteEntry & { runs: Highlighted })[] };

function scopeEntries({ folders }: AppState, scopes: Scope[], run: (scope: Scope) => unknown) {
  return scopes.map((scope): PaletteEntry => {
    const node = folders.find(scope);
    const detail = highlight(folders.pathOf(node?.parentId ?? null), []);
    return {
      key: scope,
      kind: 'folder',
      label: folders.nameOf(scope),
      detail,
      emoji: node?.icon,
      run: () => run(scope),
    };
  });
}

/** Lower is better: the whole label, its start, anywhere in it, and last not in it at all. */
function rank({ label }: { label: string }, terms: readonly string[]) {
  const folded = fold(label);
  if (terms.length === 0 || folded === terms.join(' ')) return 0;
  if (!terms.every((term) => folded.includes(term))) return 3;
  return folded.startsWith(terms[0] ?? '') ? 1 : 2;
}

/** What the palette offers for the text typed. The group with the best match comes first. */
export function paletteGroups(
  app: AppState,
  { mode, search, notes }: { mode: 'everything' | 'move'; search: string; notes: ListedNote[] },
): PaletteGroup[] {
  const { browser, folders, layout } = app;
  const terms = parseSearch(search);
  const folderIds = flattenFolders(folders.tree.roots).map(({ id }) => id);
  const matching = (entries: PaletteEntry[]) => entries.filter((entry) => rank(entry, terms) < 3);

  const groups: Record<string, PaletteEntry[]> = {};
  if (mode === 'move') {
    const move = (scope: Scope) =>
      app.notes.move(browser.selection.ids, folders.find(scope)?.id ?? null);
    const [none, ...rest] = scopeEntries(app, ['all', ...folderIds], move);
    groups['Move to'] = matching([...rest, { ...(none as PaletteEntry), label: 'No Folder' }]);
  } else {
    groups[terms.length > 0 ? 'Notes' : 'Recent Notes'] = notes.map((note) => ({
      key: note.id,
      kind: 'note',
      label: displayTitle(note),
      detail: note.match?.snippet ?? highlight(note.preview, []),
      run() {
        void browser.showNote(note);
        flushSync();
        // Whoever asks for a note by its title is not looking for those words in it.
        if (rank({ label: note.title }, terms) === 3) app.find.showResult(note.id, search);
        app.editor.focus();
      },
    }));
    groups.Folders = matching(
      scopeEntries(
        app,
        [
          'all',
          ...folderIds,
          ...folders.smart.map(({ id }) => `?${id}` as const),
          'trash',
          ...(terms.length > 0 ? browser.list.tags : []),
        ],
        (scope) => {
          void browser.setScope(scope);
          layout.focus('list');
        },
      ),
    );
    groups.Commands = matching(
      commandIds
        .filter((id) => id !== 'palette' && app.commands.isEnabled(id))
        .map((id) => ({
          key: id,
          kind: 'command',
          label: commands[id].label,
          hint: shortcutLabel(id),
          run: () => app.commands.run(id),
        })),
    );
  }

  const byRank = (a?: PaletteEntry, b?: PaletteEntry) =>
    a && b ? rank(a, terms) - rank(b, terms) : 0;
  return Object.entries(groups)
    .filter(([, entries]) => entries.length > 0)
    .map(([heading, entries]) => ({
      heading,
      entries: entries
        .toSorted(byRank)
        .map((entry) => ({ ...entry, runs: highlight(entry.label, terms) })),
    }))
    .sort((a, b) => byRank(a.entries[0], b.entries[0]));
}

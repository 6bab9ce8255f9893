import type { CommandId } from '../../shared/commands.js';
import type { NoteId } from '../../shared/notes/workspace.js';
import type { Mode } from '../../shared/workspace/index.js';
import type { AppParts } from './app-parts.js';

export const MODES = {
  richtext: { name: 'Rich Text', phrase: 'rich text', command: 'convertToRichText' },
  text: { name: 'Plain Text', phrase: 'plain text', command: 'convertToPlainText' },
  sheet: { name: 'Sheet', phrase: 'a sheet', command: 'convertToSheet' },
} as const satisfies Record<Mode, { name: string; phrase: string; command: CommandId }>;

/** Converting the open note, and dealing with edits that a conversion left behind. */
export function createModeOperations(
  { host, navigation, editor, listUndo, overlays }: AppParts,
  showNote: (id: NoteId | undefined) => unknown,
) {
  /** The last conversion, while it is still the next thing that Undo would revert. */
  let latest: { id: NoteId; mode: Mode; undo: () => Promise<void> } | undefined;
  let editCount = 0;
  // After an edit, Undo reverts that edit instead.
  editor.onEdit(() => {
    latest = undefined;
    editCount += 1;
  });

  async function convert(id: NoteId, from: Mode, mode: Mode) {
    listUndo.clear();
    const versionId = await host.request('convertNote', { id, mode });
    const editsBefore = editCount;
    async function undo() {
      const isEditedSince = editCount > editsBefore;
      latest = undefined;
      if (versionId === null) {
        await host.request('convertNote', { id, mode: from });
      } else {
        await host.request('restoreVersion', { id, versionId });
        if (isEditedSince) {
          overlays.toast({ message: 'What you wrote since is in Version History' });
        }
      }
    }
    latest = { id, mode, undo };
    overlays.toast({ message: `Converted to ${MODES[mode].phrase}`, undo });
  }

  async function convertOrWarn(mode: Mode) {
    const { shownId: id, mode: from } = editor;
    if (!id || !from) return;
    const losses = await host.request('listConversionLosses', { id, mode });
    if (losses.length === 0) return convert(id, from, mode);
    const lost = new Intl.ListFormat('en-GB').format(losses);
    overlays.open({
      kind: 'confirm',
      title: `Convert this note to ${MODES[mode].phrase}?`,
      detail: `It will keep its words, and lose its ${lost}. Version History will have the note as it is now.`,
      action: 'Convert',
      isHarmless: true,
      run: () => editor.focusAfter(convert(id, from, mode)),
    });
  }

  const command = (mode: Mode) => ({
    isEnabled: () => navigation.selection.count === 1 && editor.canWrite && editor.mode !== mode,
    run: () => editor.focusAfter(convertOrWarn(mode)),
  });

  async function settle(id: NoteId, how: 'append' | 'copy' | 'discard') {
    const [copyId] = await host.request('settleLateEdits', { id, how });
    if (how === 'append') overlays.toast({ message: 'Added to the end of the note' });
    if (copyId) await showNote(copyId);
  }

  return {
    commands: {
      convertToRichText: command('richtext'),
      convertToPlainText: command('text'),
      convertToSheet: command('sheet'),
    },
    /** Takes back the open note's conversion, if nothing has been written here since. */
    get undoConversion() {
      if (latest?.id !== editor.shownId) return undefined;
      return latest.mode === editor.mode ? latest.undo : undefined;
    },
    recoverLateEdits: (id: NoteId, how: 'append' | 'copy') => editor.focusAfter(settle(id, how)),
    discardLateEdits: (id: NoteId) =>
      overlays.open({
        kind: 'confirm',
        title: 'Discard these edits?',
        detail: 'The note will stay as it is, and they will not be offered again on any device.',
        action: 'Discard',
        run: () => editor.focusAfter(settle(id, 'discard')),
      }),
  };
}

export type ModeOperations = ReturnType<typeof createModeOperations>;

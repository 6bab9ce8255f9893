import type { NoteId } from '../../shared/notes/workspace.js';
import type { FoldControls, FoldHost } from '../editor/folding/plugins.js';
import type { Overlays } from './overlays.svelte.js';

/** In all notes together. Those folded longest ago are forgotten first. */
const MAX_FOLDS = 1000;

/** The headings that are folded on this device, and the commands that fold them. */
export function createFolds(stored: { current: string[] }, { toast }: Pick<Overlays, 'toast'>) {
  let controls = $state.raw<FoldControls>();
  const isEnabled = () => controls !== undefined;

  return {
    forNote(noteId: NoteId): FoldHost {
      const prefix = `${noteId}:`;
      const isOwn = (entry: string) => entry.startsWith(prefix);
      return {
        load: () => stored.current.filter(isOwn).map((entry) => entry.slice(prefix.length)),
        save(ids) {
          const others = stored.current.filter((entry) => !isOwn(entry));
          stored.current = [...others, ...ids.map((id) => prefix + id)].slice(-MAX_FOLDS);
        },
        attach(next) {
          controls = next;
          return () => void (controls === next && (controls = undefined));
        },
      };
    },
    commands: {
      toggleFold: {
        isEnabled,
        run: () => controls?.toggle() || toast({ message: 'There is no heading here to fold' }),
      },
      unfoldAll: { isEnabled, run: () => controls?.unfoldAll() },
    },
  };
}

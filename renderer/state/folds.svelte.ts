import type { NoteId } from '../../shared/notes/workspace.js';
import type { FoldControls, FoldServices } from '../editor/folding/plugins.js';
import type { Overlays } from './overlays.svelte.js';

/** The limit is for all notes together. The oldest folds are forgotten first. */
const MAX_FOLDS = 1000;

/** The headings that are folded on this device, and the commands that fold them. */
export function createFolds(stored: { current: string[] }, { toast }: Pick<Overlays, 'toast'>) {
  let controls = $state.raw<FoldControls>();
  const isEnabled = () => controls !== undefined;

  return {
    forNote(noteId: NoteId): FoldServices {
      const prefix = `${noteId}:`;
      const isOwn = (fold: string) => fold.startsWith(prefix);
      return {
        load: () => stored.current.filter(isOwn).map((fold) => fold.slice(prefix.length)),
        save(ids) {
          const others = stored.current.filter((fold) => !isOwn(fold));
          stored.current = [...others, ...ids.map((id) => prefix + id)].slice(-MAX_FOLDS);
        },
        attach(next) {
          controls = next;
          return () => {
            if (controls === next) controls = undefined;
          };
        },
      };
    },
    commands: {
      toggleFold: {
        isEnabled,
        run() {
          const didToggle = controls?.toggle();
          if (!didToggle) toast({ message: 'There is no heading here to fold' });
        },
      },
      unfoldAll: { isEnabled, run: () => controls?.unfoldAll() },
    },
  };
}

export type Folds = ReturnType<typeof createFolds>;

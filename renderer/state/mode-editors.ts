// The editors of plain text and sheets, each of which loads when a note first needs it.
import type { ContentHandle } from '../../shared/workspace/index.js';

const importers = {
  text: async () => (await import('../plain/plain-editor.js')).createPlainEditor,
  sheet: async () => (await import('../sheet/sheet-editor.js')).createSheetEditor,
};

type Editors = {
  [TMode in keyof typeof importers]?: Awaited<ReturnType<(typeof importers)[TMode]>>;
};

/**
 * Which of these editors a note needs. `undefined` means the rich-text editor, which also shows
 * notes that are too new to edit.
 */
export function lazyModeOf({ timeline: { current } }: ContentHandle) {
  // Anything but characters in plain text is from a newer version.
  if (current?.mode === 'text' && current.read().length !== current.text.length) return undefined;
  return current?.mode === 'richtext' ? undefined : current?.mode;
}

export function createModeEditors() {
  const loaded: Editors = {};

  function missingFor(handle: ContentHandle) {
    const mode = lazyModeOf(handle);
    return mode && !loaded[mode] ? mode : undefined;
  }

  /** The mode may change again while its editor loads. */
  async function loadFor(handle: ContentHandle) {
    for (let mode = missingFor(handle); mode; mode = missingFor(handle)) {
      Object.assign(loaded, { [mode]: await importers[mode]() });
    }
  }

  /** Swaps editors whenever the note is converted, here or elsewhere. Returns what stops that. */
  function follow(
    handle: ContentHandle,
    {
      mount,
      unmount,
      onLateLines,
    }: { mount: () => void; unmount: () => void; onLateLines: (lines: string[]) => void },
  ) {
    const { timeline } = handle;
    let isFollowing = true;
    const findLateLines = () => onLateLines(timeline.stranded.flatMap((each) => each.lateLines));
    const stops = [
      timeline.observeStranded(findLateLines),
      timeline.observe(async () => {
        // The old editor's observers have yet to run for this change, and cannot once it is gone.
        await Promise.resolve();
        if (isFollowing) unmount();
        await loadFor(handle);
        if (isFollowing) mount();
      }),
    ];
    findLateLines();
    return () => {
      isFollowing = false;
      for (const stop of stops) stop();
    };
  }

  return { loaded, loadFor, follow, isReadyFor: (handle: ContentHandle) => !missingFor(handle) };
}

// The editors of plain text and sheets, each of which loads when a note first needs it.
import type { ContentHandle } from '../../shared/workspace/index.js';

const importers = {
  text: async () => (await import('../plain/plain-editor.js')).createPlainEditor,
  sheet: async () => (await import('../sheet/sheet-editor.js')).createSheetEditor,
};

type Editors = {
  [TMode in keyof typeof importers]?: Awaited<ReturnType<(typeof importers)[TMode]>>;
};

/** `undefined` leaves the note to the rich-text editor, which also shows what is too new to edit. */
export function otherModeOf({ timeline: { current } }: ContentHandle) {
  // Anything but characters in plain text is from a newer version.
  if (current?.mode === 'text' && current.read().length !== current.text.length) return undefined;
  return current?.mode === 'richtext' ? undefined : current?.mode;
}

export function createModeEditors() {
  const loaded: Editors = {};

  function missingFor(handle: ContentHandle) {
    const mode = otherModeOf(handle);
    return mode && !loaded[mode] ? mode : undefined;
  }

  /** The mode may change again while its editor loads. */
  async function loadFor(handle: ContentHandle) {
    for (let mode = missingFor(handle); mode; mode = missingFor(handle)) {
      Object.assign(loaded, { [mode]: await importers[mode]() });
    }
  }

  /** Changes editors when a note is converted, here or elsewhere, until the result is called. */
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
        // The old editor has yet to hear of the change, and cannot once it is destroyed.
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

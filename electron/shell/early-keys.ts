import type { Event, Input, WebContents } from 'electron';

const MODIFIERS = ['shift', 'control', 'alt', 'meta'] as const;

/** Keeps the keys that reach a window before its page can take them. Returns what types them. */
export function holdEarlyKeys(contents: WebContents) {
  const held: Input[] = [];

  function hold(event: Event, input: Input) {
    if (input.type !== 'keyDown') return;
    event.preventDefault();
    held.push(input);
  }

  function replay(input: Input) {
    const { key, control, alt, meta } = input;
    const modifiers = MODIFIERS.filter((name) => input[name]);
    // Chromium drops a character that follows a key which was held back, so each has its own key.
    contents.sendInputEvent({ type: 'keyDown', keyCode: key.replace(/^Arrow/, ''), modifiers });
    // Windows reports AltGr, which types characters, as Control with Alt.
    const isText = [...key].length === 1 && !meta && (!control || alt);
    if (isText) contents.sendInputEvent({ type: 'char', keyCode: key });
  }

  contents.on('before-input-event', hold);
  return () => {
    contents.off('before-input-event', hold);
    held.splice(0).forEach(replay);
  };
}

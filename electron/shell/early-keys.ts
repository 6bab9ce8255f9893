import type { Event, Input, WebContents } from 'electron';

const MODIFIERS = ['shift', 'control', 'alt', 'meta'] as const;

/**
 * Holds back the keystrokes that reach a window before its page can take them. Returns a function
 * that stops holding, and types them.
 */
export function holdEarlyKeystrokes(contents: WebContents) {
  const held: Input[] = [];

  function hold(event: Event, input: Input) {
    if (input.type !== 'keyDown') return;
    event.preventDefault();
    held.push(input);
  }

  function replay(input: Input) {
    const { key, control, alt, meta } = input;
    const modifiers = MODIFIERS.filter((name) => input[name]);
    // Chromium drops a character that follows a held-back keyDown, so each gets a keyDown of its own.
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

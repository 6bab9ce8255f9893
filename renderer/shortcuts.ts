import { shortcutOf, type CommandId } from '../shared/commands.js';
import { createKeymap } from './keymap.js';

export const isMac = globalThis.navigator?.platform.startsWith('Mac') === true;

const keymap = createKeymap({ isMac });

/** Folders and sheets have their own uses for Alt with an arrow or Enter. */
const ownsAltKeys = (target: unknown) =>
  target instanceof Element && target.closest('[data-focus=folders], .sheet') !== null;

export function commandForKey(event: KeyboardEvent) {
  const isOnlyAlt = event.altKey && !event.ctrlKey && !event.metaKey;
  return isOnlyAlt && ownsAltKeys(event.target) ? undefined : keymap.commandFor(event);
}

const MAC_SYMBOLS: Record<string, string> = {
  Ctrl: '⌃',
  Alt: '⌥',
  Shift: '⇧',
  Mod: '⌘',
  Plus: '+',
  Enter: '↩',
  Up: '↑',
  Down: '↓',
  Left: '←',
  Right: '→',
};

/** The command's shortcut as this platform writes it. */
export function shortcutLabel(id: CommandId) {
  const shortcut = shortcutOf(id, { isMac });
  return shortcut && keysLabel(shortcut);
}

export function keysLabel(shortcut: string) {
  if (!isMac) return shortcut.replace('Mod', 'Ctrl').replace('Plus', '+');
  // ⌘ comes last of the modifiers.
  return shortcut
    .replace(/^Mod\+(.*\+)/, '$1Mod+')
    .split('+')
    .map((part) => MAC_SYMBOLS[part] ?? part)
    .join('');
}

/** Whether this is a form field with its own typing and undo, and not a part of a note's editor. */
export const isTextField = (element: unknown) =>
  (element instanceof HTMLInputElement && element.type !== 'checkbox') ||
  (element instanceof HTMLTextAreaElement && element.closest('.note-properties') !== null);

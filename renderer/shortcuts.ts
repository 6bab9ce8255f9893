import { commandIds, commands, type CommandId } from '../shared/commands.js';

export const isMac = globalThis.navigator?.platform.startsWith('Mac') === true;

function shortcutOf(id: CommandId) {
  const { shortcut, onMac = shortcut } = commands[id];
  return isMac ? onMac : shortcut;
}

const byShortcut = new Map(
  commandIds.flatMap((id) => {
    return [shortcutOf(id), commands[id].alternate].flatMap((each) =>
      each ? [[each, id] as const] : [],
    );
  }),
);

const BRACKETS: Record<string, string> = { BracketLeft: '[', BracketRight: ']' };

function keyName({ key, code, altKey }: KeyboardEvent) {
  // As Electron's menus name them.
  if (key.startsWith('Arrow')) return key.slice(5);
  // Shift, Option and non-Latin layouts change what a key types, so its position decides then.
  if (code.startsWith('Digit')) return code.slice(5);
  if (altKey && BRACKETS[code]) return BRACKETS[code];
  if (/^[a-z]$/i.test(key)) return key.toUpperCase();
  return code.startsWith('Key') && !/^[ -~]$/.test(key) ? code.slice(3) : key;
}

const isInFolders = (target: unknown) =>
  target instanceof Element && target.closest('[data-focus=folders]') !== null;

export function commandForKey(event: KeyboardEvent) {
  const [hasMod, hasOther] = isMac
    ? [event.metaKey, event.ctrlKey]
    : [event.ctrlKey, event.metaKey];
  // Windows reports AltGr, which types characters, as Control with Alt.
  if (hasOther || (!isMac && event.getModifierState('AltGraph'))) return undefined;
  // Among the folders, Alt with an arrow moves one.
  if (!hasMod && (!event.altKey || isInFolders(event.target))) return undefined;
  const parts = [hasMod && 'Mod', event.altKey && 'Alt', event.shiftKey && 'Shift', keyName(event)];
  return byShortcut.get(parts.filter(Boolean).join('+'));
}

const MAC_SYMBOLS: Record<string, string> = {
  Alt: '⌥',
  Shift: '⇧',
  Mod: '⌘',
  Enter: '↩',
  Up: '↑',
  Down: '↓',
  Left: '←',
  Right: '→',
};

/** The command's shortcut as this platform writes it. */
export function shortcutLabel(id: CommandId) {
  const shortcut = shortcutOf(id);
  return shortcut && keysLabel(shortcut);
}

export function keysLabel(shortcut: string) {
  if (!isMac) return shortcut.replace('Mod', 'Ctrl');
  // ⌘ comes last of the modifiers.
  return shortcut
    .replace(/^Mod\+(.*\+)/, '$1Mod+')
    .split('+')
    .map((part) => MAC_SYMBOLS[part] ?? part)
    .join('');
}

export const isTextField = (element: unknown) =>
  (element instanceof HTMLInputElement && element.type !== 'checkbox') ||
  (element instanceof HTMLTextAreaElement && element.closest('.note-properties') !== null);

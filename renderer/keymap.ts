// Finds the command for a keystroke, on any keyboard layout.
//
// A keystroke is read in two ways, and the first that finds a command wins.
//
//   By key         A letter key is named for the letter that it types. A digit key is named for its
//                  place in the top row, as French types `&` on the first, and every layout types a
//                  symbol there with Shift.
//   By character   A symbol is itself, whether or not it took Shift or AltGr to type it.
import { commandIds, commands, shortcutOf, type CommandId } from '../shared/commands.js';

type Keystroke = Pick<
  KeyboardEvent,
  'key' | 'code' | 'ctrlKey' | 'metaKey' | 'altKey' | 'shiftKey' | 'getModifierState'
>;

const BRACKETS: Record<string, string> = { BracketLeft: '[', BracketRight: ']' };

/** Keys are named as in Electron's menus. */
function keyName({ key, code, altKey }: Keystroke) {
  if (key.startsWith('Arrow')) return key.slice('Arrow'.length);
  if (code.startsWith('Digit')) return code.slice('Digit'.length);
  if (altKey && BRACKETS[code]) return BRACKETS[code];
  if (/^[a-z]$/i.test(key)) return key.toUpperCase();
  // With Option, or on a layout without Latin letters, a letter is known by its place.
  const isAscii = /^[ -~]$/.test(key);
  return code.startsWith('Key') && !isAscii ? code.slice('Key'.length) : key;
}

function symbolName({ key }: Keystroke) {
  if (key === '+') return 'Plus';
  return /^[^\p{L}\d]$/u.test(key) ? key : undefined;
}

export function createKeymap({ isMac }: { isMac: boolean }) {
  const byShortcut = new Map<string, CommandId>();
  for (const id of commandIds) {
    const shortcuts = [shortcutOf(id, { isMac }), ...(commands[id].alternates ?? [])];
    for (const shortcut of shortcuts) {
      if (shortcut) byShortcut.set(shortcut, id);
    }
  }

  /** The modifiers that are held, other than Shift. */
  function modifiersOf({ ctrlKey, metaKey, altKey }: Keystroke) {
    const held = isMac
      ? { Ctrl: ctrlKey, Mod: metaKey, Alt: altKey }
      : { Meta: metaKey, Mod: ctrlKey, Alt: altKey };
    return Object.entries(held)
      .filter(([, isHeld]) => isHeld)
      .map(([name]) => name);
  }

  function byKey(press: Keystroke) {
    const shift = press.shiftKey ? ['Shift'] : [];
    return byShortcut.get([...modifiersOf(press), ...shift, keyName(press)].join('+'));
  }

  function byCharacter(press: Keystroke) {
    const symbol = symbolName(press);
    return symbol ? byShortcut.get([...modifiersOf(press), symbol].join('+')) : undefined;
  }

  return {
    commandFor(press: Keystroke) {
      // macOS reports Option as AltGr.
      const hasAltGr = !isMac && press.getModifierState('AltGraph');
      if (!hasAltGr) return byKey(press) ?? byCharacter(press);
      // Windows may report AltGr as Control with Alt too. That types a character.
      return press.altKey ? undefined : byCharacter(press);
    },
  };
}

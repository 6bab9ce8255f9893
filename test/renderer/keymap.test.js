import { expect, test } from 'vitest';
import { SHORTCUT_GROUPS } from '../../renderer/components/overlays/shortcut-groups.js';
import { createKeymap } from '../../renderer/keymap.js';
import { commandIds, commands, shortcutOf } from '../../shared/commands.js';
import { readGuideShortcuts } from '../support/guide.js';

/** A key event as Chromium reports it. `held` lists the modifiers. */
const press = (held, code, key) => ({
  code,
  key,
  ctrlKey: held.includes('Ctrl'),
  metaKey: held.includes('Meta'),
  altKey: held.includes('Alt'),
  shiftKey: held.includes('Shift'),
  getModifierState: (name) => held.includes(name),
});

const shownOn = (isMac) => commandIds.flatMap((id) => shortcutOf(id, { isMac }) ?? []);

// These stand in for Windows and macOS. X has a test with real keys.
test.each([
  ['AltGr+2 on German', press(['Ctrl', 'Alt', 'AltGraph'], 'Digit2', '²'), undefined],
  ['AltGr+C on Polish', press(['Ctrl', 'Alt', 'AltGraph'], 'KeyC', 'ć'), undefined],
  ['AltGr+0 on French', press(['AltGraph'], 'Digit0', '@'), undefined],
  ['Ctrl+Shift+2 on German', press(['Ctrl', 'Shift'], 'Digit2', '"'), 'heading2'],
  ['Ctrl+Alt+2 on US', press(['Ctrl', 'Alt'], 'Digit2', '2'), 'heading2'],
  ['Ctrl+B on Russian', press(['Ctrl'], 'KeyB', 'и'), 'bold'],
  ['the Windows key with Ctrl+N', press(['Meta', 'Ctrl'], 'KeyN', 'n'), undefined],
])('on Windows, %s', (_name, event, id) => {
  expect(createKeymap({ isMac: false }).commandFor(event)).toBe(id);
});

test.each([
  ['⌥⌘F', press(['Meta', 'Alt', 'AltGraph'], 'KeyF', 'ƒ'), 'replace'],
  ['⌘H, which hides the app', press(['Meta'], 'KeyH', 'h'), undefined],
  ['⌃⌘↑', press(['Meta', 'Ctrl'], 'ArrowUp', 'ArrowUp'), 'moveItemUp'],
  ['⌥⇧→, which selects a word', press(['Alt', 'Shift'], 'ArrowRight', 'ArrowRight'), undefined],
  ['⌃B, which moves the cursor', press(['Ctrl'], 'KeyB', 'b'), undefined],
])('on macOS, %s', (_name, event, id) => {
  expect(createKeymap({ isMac: true }).commandFor(event)).toBe(id);
});

test('each shortcut that menus show is on US, German and French keyboards without AltGr', () => {
  for (const shortcut of [...shownOn(false), ...shownOn(true)])
    expect(shortcut).toMatch(/(^|\+)([A-Z\d,-]|F\d|Plus|Enter|Up|Down|Left|Right)$/);
});

test('none of them is one that a desktop takes', () => {
  // AltGr and GNOME's workspaces; Windows's input languages; IBus; the window's menu and switching.
  const takenElsewhere = /^Mod\+Alt\+|^Mod\+Shift\+[0UE]$|^Alt\+(F\d|Tab|Space)$/;
  const takenOnMac =
    /^Mod\+[HMQ]$|^Mod\+Shift\+[3-6Q]$|^Mod\+Alt\+[DHM8]$|^Ctrl\+Mod\+[DFQ]$|^Alt\+.*(Up|Down|Left|Right)/;
  expect(shownOn(false).filter((shortcut) => takenElsewhere.test(shortcut))).toEqual([]);
  expect(shownOn(true).filter((shortcut) => takenOnMac.test(shortcut))).toEqual([]);
});

test.each([false, true])('no two commands share a shortcut (macOS: %s)', (isMac) => {
  const all = commandIds.flatMap((id) => [
    ...new Set([shortcutOf(id, { isMac }) ?? id, ...(commands[id].alternates ?? [])]),
  ]);
  expect(all).toEqual([...new Set(all)]);
});

test('Help lists every shortcut, and so does the guide', () => {
  const entries = Object.values(SHORTCUT_GROUPS).flat();
  expect(entries).toEqual(expect.arrayContaining(commandIds.filter((id) => commands[id].shortcut)));

  const asInGuide = (entry) => {
    const { label, shortcut, onMac, alternates = [] } = commands[entry] ?? entry;
    return { label: label.replace('…', ''), shortcut, onMac, alternates };
  };
  expect(readGuideShortcuts()).toEqual(entries.map(asInGuide));
});

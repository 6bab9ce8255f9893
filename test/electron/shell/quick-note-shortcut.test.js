import { beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { holdQuickNoteShortcut } from '../../../electron/shell/quick-note-shortcut.js';
import { startHost } from '../../support/host.js';
import { pretendPlatform } from '../../support/platform.js';

const electron = vi.hoisted(() => ({ app: { on() {} }, globalShortcut: {} }));
vi.mock('electron', () => electron);

/** What each shortcut that the system holds will call. */
const held = new Map();

beforeEach(() => {
  held.clear();
  electron.globalShortcut.register = (keys, onPress) => Boolean(held.set(keys, onPress));
  electron.globalShortcut.unregister = (keys) => held.delete(keys);
});

function restartAndHold(host) {
  held.clear();
  const restarted = host.restart();
  holdQuickNoteShortcut(restarted, () => {});
  return restarted;
}

test('the default is not Ctrl+Alt with a letter, and is the same after a restart', () => {
  const host = restartAndHold(startHost());
  host.preferences.set('isQuickNoteOn', true);
  expect([...held.keys()]).toEqual(['CmdOrCtrl+Shift+Space']);
  restartAndHold(host);
  expect([...held.keys()]).toEqual(['CmdOrCtrl+Shift+Space']);
});

test.for([
  [undefined, 'CmdOrCtrl+Alt+N'],
  ['Mod+Alt+N', 'CmdOrCtrl+Alt+N'],
  ['Alt+Shift+N', 'Alt+Shift+N'],
])('one that the release turned on stays: stored as %s', ([stored, expected]) => {
  const host = startHost();
  host.storage.settings.set('isQuickNoteOn', true);
  host.storage.settings.set('quickNoteShortcut', stored);
  restartAndHold(host);
  expect([...held.keys()]).toEqual([expected]);
});

test('on Wayland, which releases nothing, only the shortcut in the settings acts', () => {
  pretendPlatform('linux');
  vi.stubEnv('XDG_SESSION_TYPE', 'wayland');
  onTestFinished(vi.unstubAllEnvs);
  electron.globalShortcut.unregister = () => {};
  const host = startHost();
  const onPress = vi.fn();
  const claim = holdQuickNoteShortcut(host, onPress);
  host.preferences.set('isQuickNoteOn', true);
  host.preferences.set('quickNoteShortcut', 'Alt+Shift+N');
  expect(claim()).toEqual({ isRefused: false, isWayland: true });

  held.get('CmdOrCtrl+Shift+Space')();
  expect(onPress).not.toHaveBeenCalled();
  held.get('Alt+Shift+N')();
  host.preferences.set('isQuickNoteOn', false);
  held.get('Alt+Shift+N')();
  expect(onPress).toHaveBeenCalledOnce();
});

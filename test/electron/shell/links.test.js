import { resolve } from 'node:path';
import { expect, test, vi } from 'vitest';
import { listenForAddresses } from '../../../electron/shell/lifecycle.js';
import { findDataDir } from '../../../electron/data-folder.js';
import { pretendPlatform } from '../../support/platform.js';

const electron = vi.hoisted(() => ({ app: { isPackaged: true, on() {} } }));
vi.mock('electron', () => electron);

test('on Windows the command that each start registers has the link after `--`', () => {
  pretendPlatform('win32');
  let command;
  // As `GetProtocolLaunchPath` in Electron's browser_win.cc.
  electron.app.setAsDefaultProtocolClient = (_scheme, path = process.execPath, args = []) => {
    command = [path, ...args, '%1'].map((word) => `"${word}"`).join(' ');
  };
  listenForAddresses();
  expect(command).toBe(`"${process.execPath}" "--" "%1"`);
});

test('a link that has become several arguments cannot name the data folder', () => {
  const link = ['--', 'russet://note/', '--data-dir=theirs'];
  expect(findDataDir(link, { RUSSET_DATA_DIR: 'mine' })).toBe(resolve('mine'));
  expect(findDataDir(['--data-dir=chosen', ...link], {})).toBe(resolve('chosen'));
});

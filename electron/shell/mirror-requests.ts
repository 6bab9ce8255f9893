import { dialog, shell, type BrowserWindow } from 'electron';
import type { WindowRequests } from '../../shared/ipc.js';
import type { Host } from '../store/host.js';

export const createMirrorRequests = ({ mirror }: Host, window: BrowserWindow) =>
  ({
    async chooseMirror() {
      const { filePaths } = await dialog.showOpenDialog(window, {
        title: 'Choose the Markdown Folder',
        buttonLabel: 'Choose',
        properties: ['openDirectory', 'createDirectory'],
      });
      if (filePaths[0]) await mirror.setFolder(filePaths[0]);
    },
    stopMirror: async () => void (await mirror.setFolder(null)),
    async showMirror() {
      const path = mirror.folder();
      if (path) shell.showItemInFolder(path);
    },
    resolveMirrorPause: async ({ answer }) => void (await mirror.resolvePause(answer)),
  }) satisfies Partial<WindowRequests>;

import { contextBridge, ipcRenderer, webUtils } from 'electron';
import type { Bridge, EventChannel, HostEvent, RequestChannel } from '../shared/ipc.js';

const REQUESTS: RequestChannel = 'russet:request';
const EVENTS: EventChannel = 'russet:event';

const bridge: Bridge = {
  async request(name, input) {
    if (name === 'importDropped') return { error: 'A page may not name paths.' };
    return ipcRenderer.invoke(REQUESTS, name, input);
  },
  importDropped(files, jobId) {
    const paths = files.map((file) => webUtils.getPathForFile(file as File)).filter(Boolean);
    return ipcRenderer.invoke(REQUESTS, 'importDropped', { paths, jobId });
  },
  onEvent(listener) {
    const forward = (_event: unknown, event: HostEvent) => listener(event);
    ipcRenderer.on(EVENTS, forward);
    return () => {
      ipcRenderer.off(EVENTS, forward);
    };
  },
};

contextBridge.exposeInMainWorld('russet', bridge);

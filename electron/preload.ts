import { contextBridge, ipcRenderer, webUtils } from 'electron';
import type { Bridge, EventChannel, HostEvent, RequestChannel } from '../shared/ipc.js';

const REQUESTS: RequestChannel = 'russet:request';
const EVENTS: EventChannel = 'russet:event';

const bridge: Bridge = {
  request: async (name, input) =>
    name === 'importDropped'
      ? { error: 'A page may not name paths.' }
      : ipcRenderer.invoke(REQUESTS, name, input),
  importDropped(files, jobId) {
    const paths = files.map((file) => webUtils.getPathForFile(file as File)).filter(Boolean);
    return ipcRenderer.invoke(REQUESTS, 'importDropped', { paths, jobId });
  },
  onEvent(listener) {
    const relay = (_event: unknown, event: HostEvent) => listener(event);
    ipcRenderer.on(EVENTS, relay);
    return () => void ipcRenderer.off(EVENTS, relay);
  },
};

contextBridge.exposeInMainWorld('russet', bridge);

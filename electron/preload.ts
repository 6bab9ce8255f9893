import { contextBridge, ipcRenderer } from 'electron';
import type { Bridge, EventChannel, HostEvent, RequestChannel } from '../shared/ipc.js';

const REQUESTS: RequestChannel = 'russet:request';
const EVENTS: EventChannel = 'russet:event';

const bridge: Bridge = {
  request: (name, input) => ipcRenderer.invoke(REQUESTS, name, input),
  onEvent(listener) {
    const relay = (_event: unknown, event: HostEvent) => listener(event);
    ipcRenderer.on(EVENTS, relay);
    return () => void ipcRenderer.off(EVENTS, relay);
  },
};

contextBridge.exposeInMainWorld('russet', bridge);

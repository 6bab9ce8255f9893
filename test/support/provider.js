import { WebSocket } from 'ws';
import { WebsocketProvider } from 'y-websocket';
import * as Y from 'yjs';
import { HEADER, roomName } from '../../shared/workspace/sync/protocol.js';

/** An unchanged y-websocket provider, holding the whole Y.Doc of a space's first room. */
export function openPlainProvider({ url, token }, keys) {
  const headers = { [HEADER.spaceToken]: keys.token, [HEADER.accessToken]: token };
  class Socket extends WebSocket {
    constructor(address) {
      super(address, { headers });
    }
  }
  const ydoc = new Y.Doc();
  const provider = new WebsocketProvider(url, roomName(keys.publicId, 0), ydoc, {
    WebSocketPolyfill: Socket,
    disableBc: true,
  });
  return {
    provider,
    log: ydoc.getArray('log'),
    synced: new Promise((resolve) => provider.once('sync', resolve)),
    close: () => (provider.destroy(), ydoc.destroy()),
  };
}

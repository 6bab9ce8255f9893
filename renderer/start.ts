import { mount, unmount } from 'svelte';
import type { Bridge } from '../shared/ipc.js';
import App from './components/App.svelte';
import { guardPasteAfterCopy } from './editor/clipboard/quick-paste.js';
import { createHostClient } from './host/client.js';
import { openAppState } from './state/app.js';

/** Shows the interface in this page. Call it once. */
export async function startApp(bridge: Bridge) {
  const host = createHostClient(bridge);
  // The first paint waits for the font too, so that text does not jump when it arrives.
  const [app] = await Promise.all([
    openAppState(host),
    document.fonts.load('1em "Inter Variable"'),
  ]);

  // No failure goes unseen, wherever it happens.
  window.addEventListener('unhandledrejection', ({ reason }) => app.overlays.showError(reason));
  window.addEventListener('error', ({ error }) => {
    if (error) app.overlays.showError(error);
  });

  // A closing window waits for this listener, and so also for the edits that the page has yet to send.
  window.addEventListener('beforeunload', app.editor.handOverHistory);

  guardPasteAfterCopy();

  const shown = mount(App, { target: document.body, props: { app } });
  if (app.isNoteWindow && !app.navigation.selection.openId) app.notes.create();
  return { stop: () => unmount(shown) };
}

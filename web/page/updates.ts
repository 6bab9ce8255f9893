// The page's side of the service worker: installing it, and taking a new version.

/** An installed client may stay open for weeks, and a browser looks for updates only as a page loads. */
const CHECK_INTERVAL_MS = 60 * 60 * 1000;

/** `undefined` on plain http, and in some private windows. */
const container = navigator.serviceWorker as ServiceWorkerContainer | undefined;

/** Registers the service worker. Calls back when a new version has been downloaded whole. */
export async function watchForUpdates(onUpdate: () => void) {
  const registration = await container?.register('./service-worker.js').catch(() => undefined);
  if (!registration) return;
  let checkedAt = Date.now();

  function reportIfWaiting() {
    if (registration?.waiting && registration.active) onUpdate();
  }

  function followInstalling() {
    registration?.installing?.addEventListener('statechange', reportIfWaiting);
  }

  reportIfWaiting();
  followInstalling();
  registration.addEventListener('updatefound', followInstalling);
  document.addEventListener('visibilitychange', () => {
    if (document.hidden || Date.now() - checkedAt < CHECK_INTERVAL_MS) return;
    checkedAt = Date.now();
    // With no network, the next check will do.
    registration.update().catch(() => {});
  });
}

/** Has the waiting version take over, if there is one, and loads the page again. */
export async function restartAsNewVersion() {
  const waiting = (await container?.getRegistration())?.waiting;
  if (waiting) {
    const changed = new Promise((resolve) => waiting.addEventListener('statechange', resolve));
    waiting.postMessage('take over');
    await changed;
  }
  location.reload();
}

export async function removeServiceWorker() {
  const registration = await container?.getRegistration();
  if (!registration) return;
  await registration.unregister();
  const own = (await caches.keys()).filter((name) =>
    name.startsWith(`russet ${registration.scope} `),
  );
  await Promise.all(own.map((name) => caches.delete(name)));
}

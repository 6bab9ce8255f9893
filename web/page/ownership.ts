// One tab at a time owns the storage, by a Web Lock. A tab that wants it asks the owner to hand over.
const NAME = 'russet';

export type Ownership = {
  /** Sets what to do when another tab asks. It should close the host, and then call `release`. */
  onAsked: (handOver: () => void) => void;
  release: () => void;
};

/** The owner may still be starting, and not be listening yet. */
const ASK_INTERVAL_MS = 500;

/** Resolves once this tab is the owner. Without Web Locks there is no lasting storage to own. */
export async function takeOwnership(onWaiting: () => void): Promise<Ownership> {
  if (!navigator.locks) return { onAsked() {}, release() {} };
  const channel = new BroadcastChannel(NAME);
  const granted = Promise.withResolvers<void>();
  const released = Promise.withResolvers<void>();

  navigator.locks
    .request(NAME, () => {
      granted.resolve();
      return released.promise;
    })
    // A browser that blocks storage refuses locks too.
    .catch(() => granted.resolve());
  channel.postMessage('hand over');
  const asking = setInterval(() => {
    channel.postMessage('hand over');
    onWaiting();
  }, ASK_INTERVAL_MS);
  await granted.promise;
  clearInterval(asking);

  return {
    onAsked(handOver) {
      channel.onmessage = handOver;
    },
    release() {
      channel.close();
      released.resolve();
    },
  };
}

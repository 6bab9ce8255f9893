import { createSubscriber } from 'svelte/reactivity';
import type { Kv } from '../index.js';

/** A KV store, or its stand-in on this side of IPC. */
export type KvSource<TValues> = Pick<Kv<TValues>, 'get' | 'set' | 'observe'>;

/** One value as a reactive `.current`, which can be assigned to. */
export function fromKv<TValues, TKey extends keyof TValues & string>(
  kv: KvSource<TValues>,
  key: TKey,
) {
  const subscribe = createSubscriber((update) =>
    kv.observe((changed) => {
      if (changed === key) update();
    }),
  );
  return {
    get current() {
      subscribe();
      return kv.get(key);
    },
    set current(value) {
      kv.set(key, value);
    },
  };
}

export type Unsubscribe = () => void;

export type Signal<TValue> = {
  subscribe: (listener: (value: TValue) => void) => Unsubscribe;
  emit: (value: TValue) => void;
};

export function createSignal<TValue = void>(): Signal<TValue> {
  const listeners = new Set<(value: TValue) => void>();
  return {
    subscribe(listener) {
      listeners.add(listener);
      return () => {
        listeners.delete(listener);
      };
    },
    emit(value) {
      for (const listener of [...listeners]) listener(value);
    },
  };
}

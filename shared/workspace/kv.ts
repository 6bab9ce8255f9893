import { equalityDeep } from 'lib0/function';
import type * as Y from 'yjs';
import { check, parse, type Infer, type Schema } from './schema.js';
import type { Unsubscribe } from './signal.js';

export type KvDefinition<TValue = unknown> = { schema: Schema<TValue>; defaultValue: TValue };
export type KvDefinitions = Record<string, KvDefinition>;
export type KvValues<TDefinitions extends KvDefinitions> = {
  [TKey in keyof TDefinitions]: TDefinitions[TKey]['defaultValue'];
};

export function defineKv<TSchema extends Schema>(
  schema: TSchema,
  defaultValue: Infer<TSchema>,
): KvDefinition<Infer<TSchema>> {
  return { schema, defaultValue };
}

/** Where values rest. Setting `undefined` removes a value. */
export type KvStorage = {
  get: (key: string) => unknown;
  set: (key: string, value: unknown) => void;
  observe: (listener: (key: string) => void) => Unsubscribe;
};

export type Kv<TValues> = {
  /** The stored value, or the default if there is none or it is invalid. */
  get: <TKey extends keyof TValues & string>(key: TKey) => TValues[TKey];
  getAll: () => TValues;
  /** Throws if the key is unknown or the value is invalid. */
  set: <TKey extends keyof TValues & string>(key: TKey, value: TValues[TKey]) => void;
  reset: (key: keyof TValues & string) => void;
  observe: (listener: (key: keyof TValues & string) => void) => Unsubscribe;
};

export function createKv<TDefinitions extends KvDefinitions>(
  definitions: TDefinitions,
  storage: KvStorage,
) {
  const isKnown = (key: string) => Object.hasOwn(definitions, key);

  function definitionOf(key: string) {
    const definition = isKnown(key) ? definitions[key] : undefined;
    if (!definition) throw new TypeError(`There is no setting named "${key}".`);
    return definition;
  }

  function get(key: string) {
    const { schema, defaultValue } = definitionOf(key);
    const stored = storage.get(key);
    if (stored === undefined) return defaultValue;
    const checked = check(schema, stored);
    return checked.isValid ? checked.value : defaultValue;
  }

  const kv: Kv<Record<string, unknown>> = {
    get,
    getAll: () => Object.fromEntries(Object.keys(definitions).map((key) => [key, get(key)])),
    set(key, value) {
      const parsed = parse(definitionOf(key).schema, value, `value for ${key}`);
      if (!equalityDeep(parsed, storage.get(key))) storage.set(key, parsed);
    },
    reset: (key) => storage.set(key, undefined),
    observe: (listener) =>
      storage.observe((key) => {
        if (isKnown(key)) listener(key);
      }),
  };
  return kv as Kv<KvValues<TDefinitions>>;
}

export function createYKvStorage(ydoc: Y.Doc): KvStorage {
  const map = ydoc.getMap<unknown>('kv');
  return {
    get: (key) => map.get(key),
    set(key, value) {
      ydoc.transact(() => {
        if (value === undefined) map.delete(key);
        else map.set(key, value);
      }, 'kv');
    },
    observe(listener) {
      const observer = (event: Y.YMapEvent<unknown>) =>
        event.keysChanged.forEach((key: string) => listener(key));
      map.observe(observer);
      return () => map.unobserve(observer);
    },
  };
}

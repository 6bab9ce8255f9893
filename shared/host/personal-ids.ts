import { sha256 } from '@noble/hashes/sha2.js';
import { type } from 'arktype';
import { PERSONAL_SPACE } from '../notes/space-ids.js';
import { encodeUtf8 } from '../workspace/bytes.js';
import { createId, createKv, defineKv } from '../workspace/index.js';
import type { Storage } from './storage.js';

const state = { loneDeviceId: defineKv(type('string'), '') };

/** Makes ids on which all of one person's devices agree, and that differ for everyone else. */
export function createPersonalIds({ outbox, settings }: Storage) {
  const kv = createKv(state, settings);

  /** The personal space's public id. A device whose own notes have never synced has no others. */
  function personId() {
    const publicId = outbox.publicIdOf(PERSONAL_SPACE);
    if (publicId) return publicId;
    if (!kv.get('loneDeviceId')) kv.set('loneDeviceId', createId());
    return kv.get('loneDeviceId');
  }

  return function personalId<TId extends string>(...words: string[]) {
    const text = [personId(), ...words].join('/');
    return createId<TId>(sha256(encodeUtf8(text)));
  };
}

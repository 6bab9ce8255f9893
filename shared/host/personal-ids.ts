import { createHash } from 'node:crypto';
import { type } from 'arktype';
import { PERSONAL_SPACE } from '../notes/space-ids.js';
import { createId, createKv, defineKv } from '../workspace/index.js';
import type { Storage } from './storage.js';

const state = { loneDeviceId: defineKv(type('string'), '') };

/** Makes ids on which all of one person's devices agree, and that differ for everyone else. */
export function createPersonalIds({ db, settings }: Pick<Storage, 'db' | 'settings'>) {
  const kv = createKv(state, settings);

  /** The personal space's public id. A device whose own notes have never synced has no others. */
  function personId() {
    const sql = 'SELECT public_id FROM sync_spaces WHERE space = ?';
    const publicId = db.value<string>(sql, PERSONAL_SPACE);
    if (publicId) return publicId;
    if (!kv.get('loneDeviceId')) kv.set('loneDeviceId', createId());
    return kv.get('loneDeviceId');
  }

  return function personalId<TId extends string>(...words: string[]) {
    const text = [personId(), ...words].join('/');
    return createId<TId>(createHash('sha256').update(text).digest());
  };
}

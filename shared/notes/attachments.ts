import { type } from 'arktype';
import { HASH_PATTERN } from '../richtext/addresses.js';

export const FileHash = type(HASH_PATTERN);

export type StoredFile = { hash: string; size: number };
export type NamedFile = { hash: string; name: string };
export type PickedFile = NamedFile | { problem: string };

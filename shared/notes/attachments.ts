import { type } from 'arktype';
import { HASH_PATTERN } from '../richtext/addresses.js';
import type { NamedFile } from '../richtext/attached-files.js';

export const FileHash = type(HASH_PATTERN);

export type StoredFile = { hash: string; size: number };
export type PickedFile = NamedFile | { problem: string };

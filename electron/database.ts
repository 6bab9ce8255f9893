import { HOST_TABLES } from '../shared/host/storage.js';
import { IMPORTED_TABLE } from './files/import/imported-table.js';

/** SQL that makes whichever tables are missing. It leaves out the index, which can be rebuilt. */
export const TABLES = HOST_TABLES + IMPORTED_TABLE;

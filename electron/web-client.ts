import { join } from 'node:path';

/** The browser client's build, which lies beside this program's. */
export const webClientDir = () => join(__dirname, '..', 'web');

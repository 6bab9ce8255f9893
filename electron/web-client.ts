import { join } from 'node:path';

/** The browser client's build, which lies beside this program's. */
export const WEB_CLIENT_DIR = join(__dirname, '..', 'web');

import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ensureBuild } from './setup/build.js';
import { ensureDependencies } from './setup/dependencies.js';
import { root } from './setup/process.js';

ensureDependencies();
ensureBuild();
// In this process, so that a signal reaches the relay and it can shut down cleanly.
process.argv.splice(2, 0, 'relay');
process.chdir(process.env.INIT_CWD ?? '.');
await import(pathToFileURL(join(root, 'out', 'main', 'cli.cjs')).href);

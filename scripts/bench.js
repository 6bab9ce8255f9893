// Runs every benchmark, or those named: `npm run bench -- launch typing`.
import { ensureDependencies } from './setup/dependencies.js';
import { prepareToLaunch } from './setup/electron-session.js';

ensureDependencies();
await prepareToLaunch({ mayInstall: false });
// Vite's runner lets the benchmarks import the TypeScript source.
const { runnerImport } = await import('vite');
await runnerImport('./test/bench/index.js');

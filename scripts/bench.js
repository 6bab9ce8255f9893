// Runs every benchmark, or those named: `npm run bench -- launch typing`.
import { ensureDependencies } from './setup/dependencies.js';
import { prepareToLaunch } from './setup/electron-session.js';

ensureDependencies();
await prepareToLaunch();
// Vite's runner lets the benchmarks import the TypeScript source.
const { runnerImport } = await import('vite');
const { module } = await runnerImport('./test/bench/index.js');
await /** @type {{ run: (names: string[]) => Promise<void> }} */ (module).run(
  process.argv.slice(2),
);

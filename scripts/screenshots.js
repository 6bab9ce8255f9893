// Retakes every picture in docs/images, or those of one scene: `npm run screenshots -- sharing`.
import { ensureDependencies } from './setup/dependencies.js';
import { prepareToLaunch } from './setup/electron-session.js';
import { runTool } from './setup/process.js';

ensureDependencies();
await prepareToLaunch({ mayInstall: false });

// The scenes run under Vitest, so that they drive the app with the end-to-end tests' own helpers.
const [scene] = process.argv.slice(2);
const filter = scene ? ['--testNamePattern', scene] : [];
runTool('vitest', ['run', '--config', 'test/screenshots/vitest.config.js', ...filter]);

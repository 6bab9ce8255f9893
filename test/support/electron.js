import { _electron } from 'playwright';
import { isRoot, root, sandboxFlags } from '../../scripts/setup/process.js';

/** The binary and arguments that start the built app, or another one at `appPath`. */
export function electronCommand(appPath = root) {
  const executablePath = process.env.RUSSET_ELECTRON;
  if (!executablePath)
    throw new Error('Run this through `npm test`, which finds an Electron for it.');
  return { executablePath, args: [appPath, ...sandboxFlags] };
}

export async function launchElectron({ appPath, dataDir, env }) {
  const electron = await _electron.launch({
    ...electronCommand(appPath),
    env: {
      ...process.env,
      LANG: 'en_US.UTF-8',
      LANGUAGE: 'en_US',
      RUSSET_DATA_DIR: dataDir,
      ...env,
    },
    colorScheme: null,
    // Playwright would otherwise turn it off for everyone.
    chromiumSandbox: !isRoot,
  });
  return { electron, page: await electron.firstWindow() };
}

/** Chromium's helpers outlive a killed app for a moment, and go on writing to its data folder. */
export function endProcessGroup({ pid }) {
  try {
    process.kill(process.platform === 'win32' ? pid : -pid, 'SIGKILL');
  } catch (error) {
    if (error.code !== 'ESRCH') throw error;
  }
}

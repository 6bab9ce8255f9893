// A program: `node download-electron.js FOLDER`, where FOLDER is the `electron` package. It leaves
// the checked zip in Electron's own cache, and prints `{ zip }` or `{ cause }` as JSON.
// The package's install.js downloads too, but reports every network failure as "fetch failed".
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

/**
 * What went wrong at the bottom of a chain of errors.
 * @param {unknown} error
 * @returns {string}
 */
function describe(error) {
  if (error instanceof AggregateError) return describe(error.errors[0]);
  if (!(error instanceof Error)) return String(error);
  if (error.cause instanceof Error) return describe(error.cause);
  return error.message;
}

/** @param {string} folder */
async function download(folder) {
  const require = createRequire(join(folder, 'package.json'));
  /** @type {typeof import('@electron/get')} */
  const { downloadArtifact } = await import(pathToFileURL(require.resolve('@electron/get')).href);
  // The settings are those that install.js reads, so that it finds this download in the cache.
  const { env } = process;
  const usesRemoteChecksums =
    env.electron_use_remote_checksums || env.npm_config_electron_use_remote_checksums;
  return downloadArtifact({
    version: require('./package.json').version,
    artifactName: 'electron',
    cacheRoot: env.electron_config_cache,
    checksums: usesRemoteChecksums ? undefined : require('./checksums.json'),
    platform: process.platform,
    arch: env.ELECTRON_INSTALL_ARCH || env.npm_config_arch || process.arch,
  });
}

try {
  console.log(JSON.stringify({ zip: await download(process.argv[2] ?? '') }));
} catch (error) {
  console.log(JSON.stringify({ cause: describe(error) }));
}

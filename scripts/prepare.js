// npm runs this after an install in the checkout, before it packs, and in its clone of a git URL.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ensureBuild } from './setup/build.js';
import { ensureDependencies } from './setup/dependencies.js';
import { reclaimGlobalFolder, refillGlobalFolder } from './setup/global-git-install.js';
import { root } from './setup/process.js';

const { npm_command, npm_config_global, npm_config_package_lock_only } = process.env;
const isInstallInCheckout = ['install', 'ci'].includes(npm_command ?? '') && !npm_config_global;
const hasTools = existsSync(join(root, 'node_modules', 'electron-vite'));

// `--omit=dev` and `--package-lock-only` ask for less than a build needs.
if (npm_config_package_lock_only || (isInstallInCheckout && !hasTools)) process.exit(0);
const globalFolder = reclaimGlobalFolder();
if (!hasTools) ensureDependencies();
ensureBuild();
if (globalFolder) refillGlobalFolder(globalFolder);

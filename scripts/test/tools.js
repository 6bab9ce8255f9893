import { existsSync, readFileSync } from 'node:fs';
import { fail, hasCommand } from '../setup/process.js';
import { requirePackages } from '../setup/system-packages.js';

const OS_RELEASE = '/etc/os-release';
const STEPS = /** @type {const} */ (['unit', 'e2e', 'web']);

/** @typedef {(typeof STEPS)[number]} Step */

/**
 * What the tests need of the system: a command or a file, and the Debian package that has it.
 * `step` is the first step to need it, and only Linux does, unless it `isForAllPlatforms`.
 * @type {{ name: string, debian: string, step: Step, isForAllPlatforms?: boolean }[]}
 */
export const TOOLS = [
  { name: 'git', debian: 'git', step: 'unit', isForAllPlatforms: true },
  { name: 'sqlite3', debian: 'sqlite3', step: 'unit', isForAllPlatforms: true },
  { name: 'openssl', debian: 'openssl', step: 'unit', isForAllPlatforms: true },
  { name: 'script', debian: 'bsdutils', step: 'unit' },
  { name: 'unshare', debian: 'util-linux', step: 'unit' },
  { name: 'nsenter', debian: 'util-linux', step: 'unit' },
  { name: 'ip', debian: 'iproute2', step: 'unit' },
  { name: 'strace', debian: 'strace', step: 'e2e' },
  { name: 'Xvfb', debian: 'xvfb', step: 'e2e' },
  { name: 'xdotool', debian: 'xdotool', step: 'e2e' },
  { name: 'setxkbmap', debian: 'x11-xkb-utils', step: 'e2e' },
  { name: '/usr/share/X11/xkb/symbols/de', debian: 'xkb-data', step: 'e2e' },
  { name: 'pdftotext', debian: 'poppler-utils', step: 'e2e', isForAllPlatforms: true },
  { name: 'pdftoppm', debian: 'poppler-utils', step: 'e2e', isForAllPlatforms: true },
  { name: 'pdfinfo', debian: 'poppler-utils', step: 'e2e', isForAllPlatforms: true },
  { name: 'pdfimages', debian: 'poppler-utils', step: 'e2e', isForAllPlatforms: true },
  { name: 'ps', debian: 'procps', step: 'web' },
  { name: 'chromium', debian: 'chromium', step: 'web' },
  { name: 'firefox-esr', debian: 'firefox-esr', step: 'web' },
  { name: 'WebKitWebDriver', debian: 'webkit2gtk-driver', step: 'web' },
  { name: '/usr/sbin/nginx', debian: 'nginx-light', step: 'web' },
];

/** @param {Step} step */
function findMissing(step) {
  return TOOLS.filter((tool) => STEPS.indexOf(tool.step) <= STEPS.indexOf(step))
    .filter((tool) => process.platform === 'linux' || tool.isForAllPlatforms)
    .filter(({ name }) => !(name.startsWith('/') ? existsSync(name) : hasCommand(name)));
}

/** @param {typeof TOOLS} tools */
const listNames = (tools) => tools.map((tool) => tool.name).join(', ');

const isDebian = () =>
  existsSync(OS_RELEASE) && /^ID=debian$/m.test(readFileSync(OS_RELEASE, 'utf8'));

/** Other systems, Ubuntu included, have no packages of these names, so nothing is asked of them. */
export function whyNoBrowserTests() {
  if (process.platform !== 'linux') return 'they need Linux.';
  const missing = findMissing('web').filter((tool) => tool.step === 'web');
  return missing.length > 0 && !isDebian() ? `they need ${listNames(missing)}.` : undefined;
}

/**
 * Returns once a step has its tools, or ends the script and names all that are missing.
 * @param {Step} step
 * @param {import('../setup/system-packages.js').Permission} permission
 */
export async function ensureTools(step, permission) {
  const missing = findMissing(step);
  if (missing.length === 0) return;
  const packages = [...new Set(missing.map((tool) => tool.debian))];
  const reason = `The tests need tools that are missing: ${listNames(missing)}.`;
  await requirePackages(packages, reason, permission);
  const left = findMissing(step);
  if (left.length > 0) fail(`The tests still lack these tools: ${listNames(left)}.`);
}

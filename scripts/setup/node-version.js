/**
 * A sentence if this Node.js cannot set Russet up, or else `undefined`. The build tools and
 * Electron's installer `require` ES modules, which Node can from 20.19 and from 22.12, but not in
 * between. `engines` in package.json says the same.
 */
export function whyUnsupportedNode() {
  const version = process.versions.node;
  const [major = 0, minor = 0] = version.split('.').map(Number);
  const isSupported = (major === 20 && minor >= 19) || (major === 22 && minor >= 12) || major > 22;
  if (isSupported) return undefined;
  return `Russet needs Node.js 22.12 or later, or 20.19 or a later 20, and this is ${version}.`;
}

// Loaded before a script under test, to show it another machine: the one that PRETEND describes.
const fs = require('node:fs');
const { syncBuiltinESMExports } = require('node:module');

const {
  platform,
  release,
  arch,
  node,
  uid,
  files = {},
  hidden = [],
} = JSON.parse(process.env.PRETEND);

if (platform) Object.defineProperty(process, 'platform', { value: platform });
if (release) require('node:os').release = () => release;
if (arch) Object.defineProperty(process, 'arch', { value: arch });
if (node) Object.defineProperty(process.versions, 'node', { value: node });
if (uid !== undefined) process.getuid = () => uid;

const { existsSync, readFileSync } = fs;
fs.readFileSync = (path, options) => files[path] ?? readFileSync(path, options);
fs.existsSync = (path) => {
  if (path in files) return true;
  const isHidden = hidden.some((folder) => String(path).startsWith(folder));
  return !isHidden && existsSync(path);
};
syncBuiltinESMExports();

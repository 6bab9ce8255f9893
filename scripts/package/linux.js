// Packages made from electron-builder's `dir` target with the system's own tools.
import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { parse } from 'yaml';
import { root, run } from '../setup/process.js';

/** @param {string} path */
const read = (path) => fs.readFileSync(join(root, path), 'utf8');
const { name, version, description } = JSON.parse(read('package.json'));
const { productName, extraMetadata, linux, deb, protocols } = parse(read('electron-builder.yml'));
const home = `opt/${productName}`;

/**
 * @param {Record<string, unknown>} fields
 * @param {string} separator
 */
const lines = (fields, separator) =>
  Object.entries(fields)
    .map(([key, value]) => `${key}${separator}${value}\n`)
    .join('');

function desktopEntry() {
  /** @type {string[]} */
  const schemes = protocols[0].schemes;
  const fields = {
    Type: 'Application',
    Name: productName,
    Comment: description,
    Exec: `/${home}/${linux.executableName} %U`,
    Icon: name,
    Terminal: false,
    Categories: `${linux.category};`,
    MimeType: schemes.map((scheme) => `x-scheme-handler/${scheme};`).join(''),
    ...linux.desktop.entry,
  };
  return `[Desktop Entry]\n${lines(fields, '=')}`;
}

/**
 * @param {string} architecture
 * @param {number} bytes
 */
function control(architecture, bytes) {
  const fields = {
    Package: name,
    // Debian sorts a tilde before the release that it leads to.
    Version: version.replace('-', '~'),
    Architecture: architecture,
    Maintainer: linux.maintainer,
    'Installed-Size': Math.ceil(bytes / 1024),
    Depends: deb.depends.join(', '),
    Recommends: deb.recommends.join(', '),
    Section: deb.packageCategory,
    Priority: 'optional',
    Description: `${linux.synopsis}\n ${description}`,
  };
  return lines(fields, ': ');
}

/** @param {string} folder */
const contentsOf = (folder) =>
  fs.readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((path) => join(folder, path));

/**
 * Returns the path of a .deb, made beside `unpacked`.
 * @param {string} unpacked
 * @param {{ isQuick: boolean }} options
 */
export function buildDeb(unpacked, { isQuick }) {
  const architecture = process.arch === 'x64' ? 'amd64' : process.arch;
  const path = join(dirname(unpacked), `${name}_${version}_${architecture}.deb`);
  const tree = fs.mkdtempSync(join(dirname(unpacked), 'deb-'));
  const clean = () => fs.rmSync(tree, { recursive: true, force: true });
  process.once('exit', clean);

  fs.cpSync(unpacked, join(tree, home), { recursive: true });
  const bytes = contentsOf(unpacked).reduce((sum, each) => sum + fs.statSync(each).size, 0);
  const files = {
    'DEBIAN/control': control(architecture, bytes),
    'DEBIAN/postinst': read(deb.afterInstall),
    'DEBIAN/postrm': read(deb.afterRemove),
    [`${home}/resources/apparmor-profile`]: read(deb.appArmorProfile),
    [`usr/share/applications/${extraMetadata.desktopName}`]: desktopEntry(),
    [`usr/share/doc/${name}/copyright`]: `${read('LICENSE')}\nSee also /${home}/resources/licences.\n`,
    [`usr/share/icons/hicolor/scalable/apps/${name}.svg`]: read('packaging/icon.svg'),
  };
  for (const [file, text] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(tree, file)), { recursive: true });
    fs.writeFileSync(join(tree, file), text, { mode: text.startsWith('#!') ? 0o755 : 0o644 });
  }
  // Whatever the umask of whoever builds it.
  run('chmod', ['-R', 'u=rwX,go=rX', tree]);
  const compression = isQuick ? '-Znone' : '-Zxz';
  run('dpkg-deb', ['--root-owner-group', compression, '--build', tree, path], {
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  clean();
  return path;
}

/**
 * Returns the path of a tarball, made beside `unpacked`, that holds one folder.
 * @param {string} unpacked
 */
export function buildTarball(unpacked) {
  const folder = `${name}-${version}-linux-${process.arch}`;
  const path = join(dirname(unpacked), `${folder}.tar.gz`);
  const owner = ['--owner=0', '--group=0', '--mode=u=rwX,go=rX'];
  const rename = `--transform=s|^${basename(unpacked)}|${folder}|`;
  run('tar', ['-czf', path, ...owner, rename, '-C', dirname(unpacked), basename(unpacked)]);
  return path;
}

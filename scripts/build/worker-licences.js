// Vite lists the licences of what a page bundles, but not of what its worker does.
import { appendFileSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const PACKAGE_FOLDER = /^.*[\\/]node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/;

/** @param {string} folder a package's */
function describePackage(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const file = readdirSync(folder).find((each) => /^(licen[cs]e|copying)/i.test(each));
  const text = file ? readFileSync(join(folder, file), 'utf8').trim() : '';
  return { heading: `## ${name} - ${version} (${license})`, text };
}

/** `inWorker` notes the worker's packages, and `inPage` adds them to the page's list. */
export function workerLicences() {
  /** @type {Set<string>} */
  const folders = new Set();

  /** @type {import('vite').Plugin} */
  const inWorker = {
    name: 'note-worker-packages',
    moduleParsed({ id }) {
      const [folder] = PACKAGE_FOLDER.exec(id) ?? [];
      if (folder && !id.startsWith('\0')) folders.add(folder);
    },
  };

  /** @type {import('vite').Plugin} */
  const inPage = {
    name: 'list-worker-licences',
    writeBundle({ dir = '' }) {
      const path = join(dir, 'licences.md');
      const listed = readFileSync(path, 'utf8');
      for (const { heading, text } of [...folders].sort().map(describePackage)) {
        if (!listed.includes(heading)) appendFileSync(path, `\n${heading}\n\n${text}\n`);
      }
    },
  };

  return { inWorker, inPage };
}

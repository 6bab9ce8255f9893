// The last release's real code, for tests of how it gets on with the present code.
import { execFile, execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { EditorState, TextSelection } from 'prosemirror-state';
import { initProseMirrorDoc, updateYFragment } from 'y-prosemirror';
import { root } from '../../scripts/setup/process.js';
import { startHost } from './host.js';

const COMMIT = '1391c5b7720e64c7002bda83435a174c26078aeb';
// From here, the release's imports find the same packages as the present code's do.
const CACHE = join(root, 'node_modules', '.cache');
const FOLDER = join(CACHE, `russet-${COMMIT}`);

function unpackInto(folder) {
  if (spawnSync('git', ['cat-file', '-e', COMMIT], { cwd: root }).status !== 0) {
    throw new Error(
      `This test needs git, and the last release's commit, ${COMMIT}. ` +
        'In a shallow clone, run `git fetch --unshallow`.',
    );
  }
  const archive = execFileSync('git', ['archive', COMMIT], { cwd: root, maxBuffer: Infinity });
  execFileSync('tar', ['-xf', '-'], { cwd: folder, input: archive });
}

function unpackRelease() {
  mkdirSync(CACHE, { recursive: true });
  const partial = mkdtempSync(`${FOLDER}-`);
  try {
    unpackInto(partial);
    renameSync(partial, FOLDER);
  } catch (error) {
    // Another test file may have unpacked it meanwhile.
    if (!existsSync(FOLDER)) throw error;
  } finally {
    rmSync(partial, { recursive: true, force: true });
  }
}

/** One of the release's modules, by its path then, such as `shared/richtext/schema.ts`. */
export function importReleased(path) {
  if (!existsSync(FOLDER)) unpackRelease();
  return import(/* @vite-ignore */ join(FOLDER, path));
}

/** Builds the release in an empty folder, with today's packages. Resolves to its `russet` command. */
export async function buildRelease(folder) {
  unpackInto(folder);
  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'), 'junction');
  const builder = join(root, 'node_modules', 'electron-vite', 'bin', 'electron-vite.js');
  const env = { ...process.env, NODE_ENV: 'production' };
  await promisify(execFile)(process.execPath, [builder, 'build'], { cwd: folder, env });
  return join(folder, 'out', 'main', 'cli.cjs');
}

/** As `startHost`, with the release's host. */
export async function startReleasedHost(options) {
  const { openHost } = await importReleased('electron/store/host.ts');
  return startHost({ ...options, open: openHost });
}

export function positionAfter(doc, text) {
  let position;
  doc.descendants((node, start) => {
    if (node.text?.includes(text)) position ??= start + node.text.indexOf(text) + text.length;
  });
  if (position === undefined) throw new Error(`The note has no "${text}".`);
  return position;
}

/** Runs a ProseMirror command with the caret after `text`, and saves as the release's editor did. */
export async function editAsReleased(host, id, text, command) {
  const { schema } = await importReleased('shared/richtext/schema.ts');
  await host.edit(id, (body) => {
    const fragment = body.asRichText();
    const { doc, meta } = initProseMirrorDoc(fragment, schema);
    const selection = TextSelection.create(doc, positionAfter(doc, text));
    command(EditorState.create({ doc, selection }), (tr) =>
      updateYFragment(fragment.doc, fragment, tr.doc, meta),
    );
  });
}

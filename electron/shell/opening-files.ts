import { app, dialog, shell, type BrowserWindow } from 'electron';
import { constants, createReadStream, rmSync } from 'node:fs';
import { chmod, copyFile, mkdtemp, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { writeWhole } from '../../node/writing.js';
import { messageOf } from '../../shared/workspace/errors.js';
import { safeFileName } from '../../shared/notes/file-names.js';
import type { OpenedFile } from '../../shared/host/locks/sealed-files.js';
import { toHex } from '../../shared/workspace/bytes.js';

/** Kinds that a viewer only shows. Any other may be a program, a script or a shortcut to one. */
const HARMLESS =
  /\.(pdf|txt|md|csv|tsv|rtf|docx|xlsx|pptx|odt|ods|odp|pages|numbers|key|epub|ics|vcf|zip|png|apng|jpe?g|jfif|gif|webp|avif|bmp|ico|heic|tiff?|mp3|m4a|aac|wav|flac|ogg|opus|3gp|mp4|m4v|mov|mkv|webm)$/i;
/** In hex, the first bytes of programs on Linux, Windows and macOS. Some desktops ignore the name. */
const PROGRAM = /^(7f454c46|4d5a|2321|feedfac|c[ef]faedfe|cafebabe)/;

/** An attachment: the path of its blob, or a locked note's file, which has no plain one. */
export type Source = string | OpenedFile;

/** The directories that hold copies of locked notes' files for other programs. */
const privateCopies = new Set<string>();

export function removePrivateCopies() {
  for (const directory of privateCopies) {
    try {
      rmSync(directory, { recursive: true, force: true });
      privateCopies.delete(directory);
    } catch (error) {
      // On Windows, the other program may still have it open.
      console.error('Could not delete the copy of a locked note’s file:', error);
    }
  }
}

function copy(source: Source, to: string) {
  if (typeof source === 'string') return copyFile(source, to, constants.COPYFILE_FICLONE);
  return writeFile(to, source.read());
}

async function mayRun(source: Source, name: string) {
  if (!HARMLESS.test(name)) return true;
  const chunks: AsyncIterable<Uint8Array> =
    typeof source === 'string' ? createReadStream(source) : source.read();
  for await (const first of chunks) return PROGRAM.test(toHex(first.subarray(0, 4)));
  return false;
}

async function confirmOpening(window: BrowserWindow, name: string) {
  const { response } = await dialog.showMessageBox(window, {
    type: 'warning',
    title: 'Russet',
    message: `Open “${name}”?`,
    detail: 'This kind of file can run programs. Open it only if you trust whoever added it.',
    buttons: ['Cancel', 'Open'],
    defaultId: 0,
    cancelId: 0,
  });
  return response === 1;
}

/** Other programs get a copy under its own name. It is read-only, as changes would not come back. */
async function makeReadOnlyCopy(source: Source, name: string) {
  const directory = await mkdtemp(join(app.getPath('temp'), 'russet-'));
  if (typeof source !== 'string') privateCopies.add(directory);
  const path = join(directory, name);
  await copy(source, path);
  await chmod(path, 0o400);
  return path;
}

/** Resolves once the system has taken the file, to what went wrong or else to ''. */
function openInDefaultApp(path: string) {
  // On Linux both calls run xdg-open, but `openPath` never settles in Electron 45.
  if (process.platform !== 'linux') return shell.openPath(path);
  return shell.openExternal(pathToFileURL(path).href).then(() => '', messageOf);
}

type Use = (window: BrowserWindow, source: Source, name: string) => Promise<void>;

const USES = {
  async open(window, source, name) {
    if ((await mayRun(source, name)) && !(await confirmOpening(window, name))) return;
    const problem = await openInDefaultApp(await makeReadOnlyCopy(source, name));
    if (problem) throw new Error(`Could not open “${name}”: ${problem}`);
  },
  reveal: async (_window, source, name) =>
    shell.showItemInFolder(await makeReadOnlyCopy(source, name)),
  async save(window, source, name) {
    const defaultPath = join(app.getPath('downloads'), name);
    const { canceled, filePath } = await dialog.showSaveDialog(window, { defaultPath });
    if (!canceled) await writeWhole(filePath, (to) => copy(source, to));
  },
} satisfies Record<string, Use>;

export const useFile = (
  window: BrowserWindow,
  how: keyof typeof USES,
  source: Source,
  name: string,
) => USES[how](window, source, safeFileName(name));

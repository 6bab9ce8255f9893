import { app, dialog, shell, type BrowserWindow } from 'electron';
import { constants } from 'node:fs';
import { chmod, copyFile, mkdtemp, open } from 'node:fs/promises';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { writeWhole } from '../../node/writing.js';
import { messageOf } from '../../shared/workspace/errors.js';
import { safeFileName } from '../../shared/notes/file-names.js';

/** Kinds that a viewer only shows. Any other may be a program, a script or a shortcut to one. */
const HARMLESS =
  /\.(pdf|txt|md|csv|tsv|rtf|docx|xlsx|pptx|odt|ods|odp|pages|numbers|key|epub|ics|vcf|zip|png|apng|jpe?g|jfif|gif|webp|avif|bmp|ico|heic|tiff?|mp3|m4a|aac|wav|flac|ogg|opus|3gp|mp4|m4v|mov|mkv|webm)$/i;
/** In hex, the first bytes of programs on Linux, Windows and macOS. Some desktops ignore the name. */
const PROGRAM = /^(7f454c46|4d5a|2321|feedfac|c[ef]faedfe|cafebabe)/;

async function mayRun(path: string, name: string) {
  if (!HARMLESS.test(name)) return true;
  const file = await open(path);
  const { buffer } = await file.read(Buffer.alloc(4)).finally(() => file.close());
  return PROGRAM.test(buffer.toString('hex'));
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
async function makeReadOnlyCopy(path: string, name: string) {
  const copy = join(await mkdtemp(join(app.getPath('temp'), 'russet-')), name);
  await copyFile(path, copy, constants.COPYFILE_FICLONE);
  await chmod(copy, 0o400);
  return copy;
}

/** Resolves once the system has taken the file, to what went wrong or else to ''. */
function openInDefaultApp(path: string) {
  // On Linux both calls run xdg-open, but `openPath` never settles in Electron 45.
  if (process.platform !== 'linux') return shell.openPath(path);
  return shell.openExternal(pathToFileURL(path).href).then(() => '', messageOf);
}

type Use = (window: BrowserWindow, path: string, name: string) => Promise<void>;

const USES = {
  async open(window, path, name) {
    if ((await mayRun(path, name)) && !(await confirmOpening(window, name))) return;
    const problem = await openInDefaultApp(await makeReadOnlyCopy(path, name));
    if (problem) throw new Error(`Could not open “${name}”: ${problem}`);
  },
  reveal: async (_window, path, name) => shell.showItemInFolder(await makeReadOnlyCopy(path, name)),
  async save(window, path, name) {
    const defaultPath = join(app.getPath('downloads'), name);
    const { canceled, filePath } = await dialog.showSaveDialog(window, { defaultPath });
    if (!canceled) await writeWhole(filePath, (to) => copyFile(path, to));
  },
} satisfies Record<string, Use>;

export const useFile = (
  window: BrowserWindow,
  how: keyof typeof USES,
  path: string,
  name: string,
) => USES[how](window, path, safeFileName(name));

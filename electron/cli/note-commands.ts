import { InvalidArgumentError, type Command } from 'commander';
import type { ListQuery } from '../../shared/notes/list.js';
import { LOCKED } from '../../shared/notes/lock-text.js';
import type { NoteId } from '../../shared/notes/workspace.js';
import type { Call } from './calls.js';
import { isoDay } from './iso-date.js';
import { findNote, NOTE, openFolders } from './lookup.js';
import { passwordOption, readPassword, type PasswordOptions } from './passwords.js';
import type { Run } from './session.js';
import { sanitize, print, printJson, readStdin, tell } from './terminal.js';

const FOLDER = 'a path such as Work/Plans';

function parseLimit(text: string) {
  if (!/^[1-9]\d{0,8}$/.test(text)) {
    throw new InvalidArgumentError('It must be a whole number above 0.');
  }
  return Number(text);
}

export function addNoteCommands(program: Command, run: Run) {
  const isJson = () => program.opts<{ json?: boolean }>().json === true;

  async function list(call: Call, query: Partial<ListQuery>, limit = Number.MAX_SAFE_INTEGER) {
    const folders = await openFolders(call);
    const page = await call('listNotes', {
      query: { scope: 'all', sort: 'edited', search: '', ...query },
      offset: 0,
      limit,
    });
    if (isJson()) return printJson(page.notes.map(folders.describe));
    const lines = page.notes.map(
      ({ id, title, folderId, isPinned, isLocked, updatedAt, match }) => {
        const folder = folders.pathOf(folderId);
        const words = sanitize(folder ? `${title}  (${folder})` : title);
        const line = `${id}  ${isoDay(updatedAt)} ${isPinned ? '*' : ' '} ${words}${isLocked ? '  [locked]' : ''}`;
        const snippet = match?.snippet.map(({ text }) => text).join('');
        const source = match?.file ? `${match.file.name}: ` : '';
        return snippet ? `${line}\n    ${sanitize(source + snippet)}` : line;
      },
    );
    if (lines.length > 0) print(lines.join('\n'));
  }

  async function printNote(call: Call, id: NoteId) {
    const folders = await openFolders(call);
    printJson(folders.describe(await findNote(call, id)));
  }

  async function readLocked(id: NoteId, format: 'text' | 'markdown', file: string | undefined) {
    const password = await readPassword(file, LOCKED);
    return run((call) => call('readLockedNote', { id, format, password }));
  }

  /** A command that changes one note, and with --json prints it as it then is. */
  const change = (
    name: string,
    act: (call: Call, id: NoteId) => Promise<unknown>,
    options?: { isInTrash: boolean },
  ) =>
    run(async (call) => {
      const { id } = await findNote(call, name, options);
      await act(call, id);
      if (isJson()) await printNote(call, id);
    });

  const onNote = (name: string, description: string) =>
    program.command(name).description(description).argument('<note>', NOTE);

  program
    .command('new')
    .description('make a note from Markdown on stdin, and print its id')
    .option('--folder <folder>', `${FOLDER}, made if need be`)
    .action(async ({ folder = '' }: { folder?: string }) => {
      const text = await readStdin();
      await run(async (call) => {
        const folders = await openFolders(call);
        const folderId = await folders.ensure(folder);
        const id = await call('createNote', { text, format: 'markdown', folderId });
        if (isJson()) await printNote(call, id);
        else print(id);
      });
    });

  program
    .command('ls')
    .description('list all notes outside the trash, or one folder’s')
    .argument('[folder]', FOLDER)
    .option('--trash', 'list Recently Deleted instead')
    .action((folder = '', { trash }: { trash?: boolean }, command: Command) => {
      if (trash && folder) {
        command.error('error: --trash lists all of Recently Deleted, and takes no folder');
      }
      return run(async (call) => {
        if (trash) return list(call, { scope: 'trash' });
        const folders = await openFolders(call);
        return list(call, { scope: folders.find(folder) ?? 'all' });
      });
    });

  onNote('cat', 'print a note as Markdown')
    .option('--text', 'as plain text instead')
    .addOption(passwordOption())
    .action(async (name: string, { text, passwordFile }: PasswordOptions & { text?: boolean }) => {
      const format = text ? 'text' : 'markdown';
      const { id, plain } = await run(async (call) => {
        const { id, isLocked } = await findNote(call, name);
        return { id, plain: isLocked ? undefined : await call('readNote', { id, format }) };
      });
      const body = plain ?? (await readLocked(id, format, passwordFile));
      if (isJson()) printJson({ id, body });
      else if (body) print(text ? body : body.replace(/\n$/, ''));
    });

  onNote('append', 'add Markdown from stdin to the end of a note').action(async (name: string) => {
    const text = await readStdin();
    await change(name, (call, id) => call('appendToNote', { id, text, format: 'markdown' }));
  });

  onNote('write', 'replace a note with Markdown from stdin')
    .option('--allow-empty', 'go ahead even if that leaves the note empty')
    .action(async (name: string, { allowEmpty }: { allowEmpty?: boolean }) => {
      const text = await readStdin();
      // More often than not, empty input means that a command earlier in the pipe has failed.
      if (text.trim() === '' && !allowEmpty) {
        throw new Error('The input is empty, so the note was left as it is. See --allow-empty.');
      }
      await change(name, (call, id) => call('writeNote', { id, text, format: 'markdown' }));
    });

  program
    .command('mkdir')
    .description('make a folder, and any that it lies in')
    .argument('<folder>', FOLDER)
    .action((path: string) =>
      run(async (call) => {
        const folders = await openFolders(call);
        const id = await folders.ensure(path);
        if (!id) throw new Error('A folder needs a name.');
        if (isJson()) printJson({ id });
      }),
    );

  onNote('mv', 'move a note to a folder')
    .argument('<folder>', `${FOLDER}, or / for none`)
    .action((name: string, path: string) =>
      change(name, async (call, id) => {
        const before = await findNote(call, id);
        const folders = await openFolders(call);
        await call('moveNotes', { ids: [id], folderId: folders.find(path) });
        const { spaceId } = await findNote(call, id);
        if (spaceId === before.spaceId) return;
        const { shares } = await call('getSyncOverview', {});
        const isShared = (space: string) =>
          shares.some((share) => share.id === space && share.state === 'shared');
        if (isShared(spaceId)) {
          tell('Warning: whoever has that folder’s link can read and edit the note once you sync.');
        }
        if (isShared(before.spaceId)) {
          tell('Warning: the others in the folder that it left will no longer have the note.');
        }
      }),
    );

  onNote('pin', 'keep a note at the top of its list').action((name: string) =>
    change(name, (call, id) => call('pinNotes', { ids: [id], isPinned: true })),
  );

  onNote('unpin', 'undo pin').action((name: string) =>
    change(name, (call, id) => call('pinNotes', { ids: [id], isPinned: false })),
  );

  onNote('rm', 'move a note to Recently Deleted').action((name: string) =>
    change(name, (call, id) => call('trashNotes', { ids: [id] })),
  );

  onNote('restore', 'bring a note back from Recently Deleted').action((name: string) =>
    change(name, (call, id) => call('restoreNotes', { ids: [id] }), { isInTrash: true }),
  );

  program
    .command('search')
    .description('search the whole text of all notes')
    .argument('<query...>', 'words or parts of words; put -- before one that starts with a dash')
    .option('--limit <n>', 'at most this many results', parseLimit)
    .action((words: string[], { limit }: { limit?: number }) =>
      run((call) => list(call, { search: words.join(' ') }, limit)),
    );
}

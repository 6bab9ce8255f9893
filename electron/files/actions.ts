// The actions that take paths on this computer. The `russet` command and MCP can call them, but a
// window's page cannot.
import { type } from 'arktype';
import { isAbsolute } from 'node:path';
import { FolderId, NoteId } from '../../shared/notes/workspace.js';
import { defineAction, type BoundActions } from '../../shared/workspace/index.js';
import type { Jobs } from './jobs.js';
import { mirrorActions } from './mirror/actions.js';
import type { Mirror } from './mirror/service.js';
import type { HostServices } from './host-services.js';

type Context = HostServices & { jobs: Jobs; mirror: Mirror };

const JobId = type('string <= 64');

/**
 * A relative path is refused: the process that runs the action may have a different working folder
 * from the process that called it.
 */
function requireAbsolute(path: string) {
  if (!isAbsolute(path)) throw new Error(`The path ${path} is not absolute.`);
  return path;
}

export const fileActions = {
  ...mirrorActions,

  importFiles: defineAction({
    description:
      'Imports files, folders or zips by their absolute paths, into a folder or none. Returns a report.',
    kind: 'mutation',
    input: type({ paths: 'string[]', 'folderId?': FolderId.or('null'), 'jobId?': JobId }),
    run: (context: Context, { paths, folderId = null, jobId }) =>
      context.jobs.run(jobId, async (job) => {
        const { importFiles } = await import('./import/import.js');
        return importFiles(context, paths.map(requireAbsolute), folderId, job);
      }),
  }),

  exportNotes: defineAction({
    description:
      'Writes all notes, a folder’s or some as Markdown with their attachments, into the folder at an absolute path. Returns a report.',
    kind: 'mutation',
    input: type({ path: 'string', 'folderId?': FolderId, 'ids?': NoteId.array(), 'jobId?': JobId }),
    run: (context: Context, { path, jobId, ...selection }) =>
      context.jobs.run(jobId, async (job) => {
        const { exportNotes } = await import('./export/export.js');
        return exportNotes(context, requireAbsolute(path), selection, job);
      }),
  }),

  exportNoteAs: defineAction({
    description:
      'Writes one note as HTML, or a sheet as CSV, to the file at an absolute path. Returns a report.',
    kind: 'mutation',
    input: type({ id: NoteId, format: "'html' | 'csv'", path: 'string' }),
    async run(context: Context, { id, format, path }) {
      const { exportNoteAs } = await import('./export/one-note.js');
      return exportNoteAs(context, id, format, requireAbsolute(path));
    },
  }),

  getProgress: defineAction({
    description: 'Returns how far an import or export is, or null if it is not running.',
    kind: 'query',
    input: type({ jobId: JobId }),
    run: ({ jobs }: Context, { jobId }) => jobs.progressOf(jobId),
  }),

  cancelJob: defineAction({
    description: 'Stops an import or export. What it has done so far stays.',
    kind: 'mutation',
    input: type({ jobId: JobId }),
    run: ({ jobs }: Context, { jobId }) => jobs.cancel(jobId),
  }),
};

export type FileActions = BoundActions<typeof fileActions>;

// The actions that name paths on this computer. Commands and MCP have them; a page does not.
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

/** The process that answers may have another working folder than the one that asks. */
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
      context.jobs.run(jobId, async (job) =>
        (await import('./import/import.js')).importFiles(
          context,
          paths.map(requireAbsolute),
          folderId,
          job,
        ),
      ),
  }),

  exportNotes: defineAction({
    description:
      'Writes all notes, a folder’s or some as Markdown with their attachments, into the folder at an absolute path. Returns a report.',
    kind: 'mutation',
    input: type({ path: 'string', 'folderId?': FolderId, 'ids?': NoteId.array(), 'jobId?': JobId }),
    run: (context: Context, { path, jobId, ...which }) =>
      context.jobs.run(jobId, async (job) =>
        (await import('./export/export.js')).exportNotes(
          context,
          requireAbsolute(path),
          which,
          job,
        ),
      ),
  }),

  exportNoteAs: defineAction({
    description:
      'Writes one note as HTML, or a sheet as CSV, to the file at an absolute path. Returns a report.',
    kind: 'mutation',
    input: type({ id: NoteId, format: "'html' | 'csv'", path: 'string' }),
    run: async (context: Context, { id, format, path }) =>
      (await import('./export/one-note.js')).exportNoteAs(
        context,
        id,
        format,
        requireAbsolute(path),
      ),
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

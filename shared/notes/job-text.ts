// What the app and the command line both say about an import or an export.
import type { ExportReport, ImportReport, Skipped } from './jobs.js';

export const DUPLICATE_REASON = 'It has been imported before.';

const notes = (count: number) => `${count.toLocaleString('en')} ${count === 1 ? 'note' : 'notes'}`;

export const failuresOf = ({ skipped }: { skipped: Skipped[] }) =>
  skipped.filter(({ reason }) => reason !== DUPLICATE_REASON);

function describe(verb: string, count: number, report: ImportReport | ExportReport, more = '') {
  const failed = failuresOf(report).length;
  const done = `${verb} ${notes(count)}${report.isCancelled ? ' before it was cancelled' : ''}.`;
  return done + more + (failed > 0 ? ` Skipped ${failed.toLocaleString('en')}.` : '');
}

export function describeImport(report: ImportReport) {
  const { imported, duplicates } = report;
  const known = ` ${notes(duplicates)} ${duplicates === 1 ? 'was' : 'were'} here already.`;
  return describe('Imported', imported, report, duplicates > 0 ? known : '');
}

export const describeExport = (report: ExportReport) =>
  describe('Exported', report.exported, report);

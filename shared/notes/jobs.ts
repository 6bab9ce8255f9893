// Work that takes a while: how far it is, and how it ended.
export type Progress = { fraction: number; notes: number };

export type Skipped = { path: string; reason: string };

type Report = { skipped: Skipped[]; warnings: string[]; isCancelled: boolean };

/** Each note that was found is imported or skipped. Those imported before are among the skipped. */
export type ImportReport = Report & { imported: number; duplicates: number };

export type ExportReport = Report & { exported: number; path: string };

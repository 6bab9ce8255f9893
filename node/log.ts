import { appendFileSync, mkdirSync, renameSync, statSync } from 'node:fs';
import { dirname } from 'node:path';

const MAX_BYTES = 512 * 1024;
const MAX_FRAMES = 12;
/** A line of a stack trace. It captures `file:line:column`, without the folder. */
const FRAME = /^ {4}at .*?([\w.-]+:\d+:\d+)\)?$/gm;

export type Log = {
  path: string;
  /**
   * Adds a line, unless it repeats the last one. It never throws for a failure of the disk.
   * @param event fixed words, and never the user's
   */
  write: (event: string, ...errors: unknown[]) => void;
};

/** An error's kind and place. Its message is left out, as that can quote a note, a name or a link. */
export function describeError(error: unknown) {
  if (!(error instanceof Error)) return typeof error;
  const { code, errcode, syscall } = error as NodeJS.ErrnoException & { errcode?: number };
  const kind = [error.name, code, errcode, syscall].filter((part) =>
    /^\w{1,40}$/.test(String(part ?? '')),
  );
  // The message may have lines that look like frames, and may have changed since the stack was taken.
  const [, afterMessage = ''] = error.stack?.split(`${error.message}\n`) ?? [];
  const trace = error.message ? afterMessage : (error.stack ?? '');
  const frames = [...trace.matchAll(FRAME)].slice(0, MAX_FRAMES);
  const places = frames.map(([, place]) => place);
  return [kind.join(' '), ...places].join(' < ');
}

/** A log of two files at most: when one is full, it takes the place of the one before. */
export function openLog(path: string, maxBytes = MAX_BYTES): Log {
  let last = '';
  return {
    path,
    write(event, ...errors) {
      const line = [event, ...errors.map(describeError)].join(' ').replace(/\s+/g, ' ');
      // A failure that is retried every second would push all else out.
      if (line === last) return;
      last = line;
      try {
        mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
        const size = statSync(path, { throwIfNoEntry: false })?.size ?? 0;
        if (size >= maxBytes) renameSync(path, `${path}.1`);
        appendFileSync(path, `${new Date().toISOString()} ${line}\n`, { mode: 0o600 });
      } catch {
        // The disk is often what the line was about, and there is nowhere else to say so.
      }
    },
  };
}

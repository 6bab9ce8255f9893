import { appendFileSync, mkdirSync, renameSync, statSync } from 'node:fs';
import { dirname } from 'node:path';

const MAX_BYTES = 512 * 1024;
const MAX_FRAMES = 12;

/** An error's kind and place. Its message is left out, as that can quote a note, a name or a link. */
export function describeError(error: unknown) {
  if (!(error instanceof Error)) return typeof error;
  const { code, errcode, syscall } = error as NodeJS.ErrnoException & { errcode?: number };
  const kind = [error.name, code, errcode, syscall].filter((part) =>
    /^\w{1,40}$/.test(String(part ?? '')),
  );
  // The message may have lines that look like frames, and may have changed since the stack was taken.
  const [, afterMessage = ''] = error.stack?.split(`${error.message}\n`) ?? [];
  const frames = [
    ...(error.message ? afterMessage : (error.stack ?? '')).matchAll(
      /^ {4}at .*?([\w.-]+:\d+:\d+)\)?$/gm,
    ),
  ];
  return [kind.join(' '), ...frames.slice(0, MAX_FRAMES).map(([, place]) => place)].join(' < ');
}

/** A log of two files at most: when one is full, it takes the place of the one before. */
export function openLog(path: string, maxBytes = MAX_BYTES) {
  let last = '';
  return {
    path,
    /** @param event fixed words, and never the user's */
    write(event: string, ...errors: unknown[]) {
      const line = [event, ...errors.map(describeError)].join(' ').replace(/\s+/g, ' ');
      // A failure that is retried every second would push all else out.
      if (last === (last = line)) return;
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

export type Log = ReturnType<typeof openLog>;

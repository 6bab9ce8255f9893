import { app } from 'electron';
import { release } from 'node:os';
import { basename, join } from 'node:path';
import { openLog, type Log } from '../../node/log.js';
import type { Host } from '../host.js';

/** How Electron 33 numbers the level of `console.error`. */
const OLDER_ERROR_LEVEL = 3;

export const describeVersions = () =>
  `Russet ${app.getVersion()}, Electron ${process.versions.electron}, ${process.platform} ${release()} ${process.arch}`;

/** Starts the log, which takes what goes wrong in any of the app's processes. */
export function startLog(dataDir: string) {
  const log = openLog(join(dataDir, 'logs', 'russet.log'));
  log.write(`Started: ${describeVersions()}`);

  // The host reports as `console.error('fixed words', error)`, which serves the command too.
  const toTerminal = console.error;
  console.error = (...all: unknown[]) => {
    toTerminal(...all);
    const [words] = all;
    const errors = all.filter((each) => each instanceof Error);
    log.write(typeof words === 'string' && errors.length > 0 ? words : 'Error:', ...errors);
  };
  process.on('uncaughtExceptionMonitor', (error) => log.write('Uncaught:', error));
  process.on('unhandledRejection', (error) => console.error('Unhandled:', error));
  app.on('child-process-gone', (_event, { type, reason }) =>
    log.write(`The ${type} process ended: ${reason}`),
  );
  app.on('render-process-gone', (_event, _contents, { reason }) =>
    log.write(`A page ended: ${reason}`),
  );
  app.on('web-contents-created', (_event, contents) =>
    // Electron 33 gives the details as further arguments. Later ones warn if a listener names those.
    contents.on('console-message', (details, ...older) => {
      const [level, , line, source] = older;
      const place = `${basename(details.sourceId ?? source ?? '')}:${details.lineNumber ?? line}`;
      if (details.level === 'error' || level === OLDER_ERROR_LEVEL) {
        log.write(`A page reported an error at ${place}`);
      }
    }),
  );
  app.on('quit', () => log.write('Quit'));
  return log;
}

/**
 * Logs when saving, sync or the mirror starts or stops failing. For sync and the mirror it logs only
 * the state, as their reasons can name addresses.
 */
export function logFailures({ saving, mirror, withSync }: Host, log: Log) {
  function createStateLogger(name: string, failingStates: readonly string[]) {
    let last = 'working';
    return (state: string) => {
      const next = failingStates.includes(state) ? state : 'working';
      if (next !== last) log.write(`${name}: ${next}`);
      last = next;
    };
  }
  const logSync = createStateLogger('Sync', ['offline', 'refused']);
  const logMirror = createStateLogger('Markdown folder', ['paused', 'failed']);
  saving.onProblem((problem) => log.write(`Saving: ${problem ?? 'working'}`));
  mirror.onStatus(({ state }) => logMirror(state));
  withSync(({ onOverview }) => {
    onOverview(({ status: { state } }) => {
      if (state !== 'connecting') logSync(state);
    });
  });
}

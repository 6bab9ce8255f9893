// The part of the mirror that the host always has. The rest loads when there is a folder.
import { existsSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { setImmediate as rest } from 'node:timers/promises';
import { messageOf } from '../../../shared/workspace/errors.js';
import type { MirrorStatus, PauseAnswer } from '../../../shared/notes/mirror.js';
import { createSignal } from '../../../shared/workspace/index.js';
import type { HostServices } from '../host-services.js';
import { canonicalPathOf } from './canonical-path.js';
import type { Engine } from './engine.js';

/** Not a preference, as a page may set those, and must not name a path. */
const SETTING = 'mirrorFolder';

/** A mirror's records are stored under this spelling of its path, so it must not change. */
const realPathOf = (path: string): string =>
  existsSync(path) || dirname(path) === path
    ? realpathSync(path)
    : join(realPathOf(dirname(path)), basename(path));

function contains(outer: string, inner: string) {
  const way = relative(canonicalPathOf(outer), canonicalPathOf(inner));
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

const overlap = (a: string, b: string) => contains(a, b) || contains(b, a);

export function createMirror(parts: HostServices) {
  const { settings, dataDir } = parts.storage;
  const statuses = createSignal<MirrorStatus>();
  const engines = new Set<Engine>();
  let running: Engine | undefined;
  let failure: string | undefined;
  let isClosed = false;
  let queue: Promise<unknown> = Promise.resolve();

  function inTurn<TResult>(work: () => Promise<TResult>) {
    const result = queue.then(work);
    queue = result.catch(() => {});
    return result;
  }

  function folder() {
    const path = settings.get(SETTING);
    return typeof path === 'string' ? path : null;
  }

  function status(): MirrorStatus {
    const path = folder();
    if (running) return running.status();
    if (!path) return { state: 'off', path: null, warnings: [] };
    return failure
      ? { state: 'failed', reason: failure, path, warnings: [] }
      : { state: 'scanning', fraction: 0, path, warnings: [] };
  }

  function check(path: string) {
    if (!isAbsolute(path)) throw new Error(`The path ${path} is not absolute.`);
    const root = realPathOf(resolve(path));
    if (overlap(root, realPathOf(resolve(dataDir)))) {
      throw new Error(`Russet keeps its own data in ${dataDir}. Choose a folder apart from that.`);
    }
    if (existsSync(root) && !statSync(root).isDirectory()) {
      throw new Error(`${path} is a file, not a folder.`);
    }
    return root;
  }

  async function open(root: string, onStatus?: (status: MirrorStatus) => void) {
    // A part at a time, as all of the parsers at once would hold up typing.
    await import('../note-file/decode.js').then(() => rest());
    await import('../../../shared/richtext/fragment.js').then(() => rest());
    await import('../../../shared/richtext/markdown/index.js').then(() => rest());
    const { openEngine } = await import('./engine.js');
    if (isClosed) throw new Error('Russet is closing.');
    const engine = openEngine(parts, root, onStatus);
    engines.add(engine);
    return engine;
  }

  const shut = (engine: Engine) => (engines.delete(engine), engine.close());

  async function follow(root: string | null) {
    if (running?.root === root) return;
    const old = running;
    [running, failure] = [undefined, undefined];
    if (root !== folder()) settings.set(SETTING, root ?? undefined);
    if (old) await shut(old);
    try {
      if (root) running = await open(check(root), statuses.emit);
    } catch (error) {
      failure = messageOf(error);
    }
    if (!isClosed) statuses.emit(status());
  }

  return {
    /** The remembered folder. */
    folder,
    status,
    onStatus: statuses.subscribe,

    /** Takes up the remembered folder, if there is one. A failure shows in the status. */
    start: () => inTurn(async () => void (folder() && (await follow(folder())))),

    /** Remembers a folder and starts on it, without waiting for the first scan. `null` leaves the files. */
    setFolder: (path: string | null) =>
      inTurn(async () => {
        await follow(path === null ? null : check(path));
        return status();
      }),

    /** Brings a folder and the notes into step. `answer` applies if it would pause. */
    async syncOnce(path: string, answer?: PauseAnswer) {
      // The running mirror's sync is waited for out of turn, so that it can be stopped meanwhile.
      const { report } = await inTurn(async () => {
        const [root, remembered] = [check(path), folder()];
        if (running?.root === root) return { report: running.sync(answer) };
        if (remembered && remembered !== root && overlap(remembered, root)) {
          throw new Error(`That folder overlaps the mirror in ${remembered}.`);
        }
        const engine = await open(root);
        return { report: await engine.sync(answer).finally(() => shut(engine)) };
      });
      return report;
    },

    async resolvePause(answer: PauseAnswer) {
      if (running?.status().state !== 'paused') throw new Error('The mirror is not paused.');
      return running.sync(answer);
    },

    close() {
      isClosed = true;
      for (const engine of engines) void shut(engine);
    },
  };
}

export type Mirror = ReturnType<typeof createMirror>;

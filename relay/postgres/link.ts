import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { describeDatabaseError } from './address.js';

const RETRY_MS = 1000;
/** A database that takes longer over a small query counts as down. */
const ANSWER_MS = 10_000;

/**
 * Keeps one connection to the database, and makes another when it fails. While there is none, the
 * database counts as down. Rejects if the first cannot be made.
 */
export async function openLink<TSession>({
  config,
  beatMs,
  log,
  start,
  beat,
  onDown,
}: {
  config: pg.ClientConfig;
  beatMs: number;
  log: (message: string) => void;
  /** Prepares a new connection. `fail` gives that connection up. */
  start: (client: pg.Client, fail: (error: unknown) => void) => Promise<TSession>;
  /** Runs regularly, and must make a query, which is how a silent failure is found. */
  beat: (client: pg.Client, session: TSession) => Promise<void>;
  onDown: () => void;
}) {
  let current: { client: pg.Client; session: TSession; lost: AbortController } | undefined;
  const closed = new AbortController();
  const pause = (ms: number, { signal }: AbortController) =>
    sleep(ms, true, { signal }).catch(() => false);
  let lastProblem = '';

  function report(error: unknown) {
    const problem = describeDatabaseError(error);
    if (problem !== lastProblem) log(`The database is unavailable: ${problem}.`);
    lastProblem = problem;
  }

  async function connect() {
    const client = new pg.Client({ ...config, query_timeout: ANSWER_MS });
    const lost = new AbortController();
    function fail(error: unknown) {
      lost.abort(error);
      if (current?.client !== client) return;
      current = undefined;
      void client.end();
      report(error);
      onDown();
      void recover();
    }
    client.on('error', fail);
    try {
      await client.connect();
      const session = await start(client, fail);
      lost.signal.throwIfAborted();
      closed.signal.throwIfAborted();
      current = { client, session, lost };
      void (async () => {
        while (await pause(beatMs, lost)) await beat(client, session);
      })().catch(fail);
    } catch (error) {
      void client.end();
      throw error;
    }
  }

  async function recover() {
    while (!current && (await pause(RETRY_MS, closed))) {
      await connect().catch((error) => closed.signal.aborted || report(error));
    }
    if (!current) return;
    lastProblem = '';
    log('The database is available again.');
  }

  await connect();

  return {
    get session() {
      return current?.session;
    },
    async close() {
      const last = current;
      current = undefined;
      closed.abort();
      last?.lost.abort();
      await last?.client.end();
    },
  };
}
